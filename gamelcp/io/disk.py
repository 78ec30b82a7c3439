"""Read files within a limit on their size, and write them so that a full disk loses nothing.

This is all of the readers' and writers' contact with paths and streams, so `naming` is here too: it
puts the file's name before their errors.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from gamelcp.errors import InputError, quoted
from gamelcp.hints import PathLike

# This leaves room for the largest table, with 17 digits in each cell.
MAX_FILE_BYTES = 1 << 29


def name_of(source: object) -> str:
    """Return what messages call a path or an open file, and refuse anything else."""
    if isinstance(source, (str, os.PathLike)):
        return "standard input" if source == "-" else os.fsdecode(source)
    if hasattr(source, "read"):
        return str(getattr(source, "name", "the stream"))
    raise InputError(f"expected a path or an open file, not {quoted(source)}")


def suffix_of(source: object) -> str:
    return os.path.splitext(name_of(source))[1].lower()


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name before any error in the block."""
    name = name_of(source)
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def read_bytes(source: Any) -> bytes:
    """Read all of a path or an open file, or of standard input if the source is "-"."""
    if isinstance(source, str) and source == "-":
        if sys.stdin is None or sys.stdin.closed:
            raise InputError("it is closed: name a file instead")
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if not hasattr(source, "read"):
        with open(os.path.expanduser(source), "rb") as file:
            _check_length(os.fstat(file.fileno()).st_size)
            return read_bytes(file)
    chunks, length = [], 0
    # A stream's length is unknown, so it is read 4 MiB at a time until it passes the limit.
    while chunk := source.read(1 << 22):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        length += len(chunk)
        _check_length(length)
    return b"".join(chunks)


def _check_length(length: int) -> None:
    if length > MAX_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def write_bytes(path: PathLike, data: bytes) -> None:
    """Write a file so that the old one survives a failure.

    The safe way is to write a temporary file and rename it. A rename within one folder is a single
    step, so the name leads to all the old contents or all the new, and `os.fsync` has put the new
    on the disk beforehand.

    But renaming would leave a file's other names (its *hard links*) with the old contents, and it
    needs a writable folder. In those cases the file is written in place, which survives a full disk
    but not a crash halfway. A device or a pipe is appended to.
    """
    target = os.path.expanduser(os.fsdecode(path))
    # A name such as /dev/stdout may lead to an ordinary file, which must not be replaced.
    is_stream = re.match(r"/dev/(std|fd/)|/proc/self/fd/", os.path.abspath(target))
    if is_stream or (os.path.exists(target) and not os.path.isfile(target)):
        with open(target, "ab") as device:  # The shell may be appending it to a log.
            device.write(data)
        return
    target = os.path.realpath(target)
    if not os.path.exists(target):
        _write_and_rename(target, data)
    # Renaming would replace even a read-only file. The write bits (0o222) are checked too, since
    # `os.access` lets the superuser write to anything.
    elif not os.access(target, os.W_OK) or not os.stat(target).st_mode & 0o222:
        raise InputError("it is read-only: choose another name, or make it writable")
    elif os.stat(target).st_nlink > 1 or not os.access(os.path.dirname(target), os.W_OK):
        _write_in_place(target, data)
    else:
        _write_and_rename(target, data)


def _write_in_place(target: str, data: bytes) -> None:
    """Overwrite a file. It grows first, so a full disk is met before any old byte is replaced."""
    length = os.path.getsize(target)
    try:
        with open(target, "ab") as file:
            file.write(data[length:])
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        os.truncate(target, length)
        raise
    with open(target, "r+b") as whole:
        whole.write(data)
        whole.truncate()


def _write_and_rename(target: str, data: bytes) -> None:
    """Write a temporary file, and rename it over the target with the same permissions."""
    temporary = os.path.join(os.path.dirname(target), f".gamelcp-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(temporary, os.stat(target).st_mode)
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(temporary)
