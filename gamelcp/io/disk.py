"""Reading bytes within a limit, and writing them so that a failure loses nothing."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from gamelcp.errors import InputError, quoted

# Room for the largest table, with 17 digits in each cell.
MAX_FILE_BYTES = 1 << 29


def name_of(source: Any) -> str:
    if isinstance(source, (str, os.PathLike)):
        return "standard input" if source == "-" else os.fsdecode(source)
    if hasattr(source, "read"):
        return str(getattr(source, "name", "the stream"))
    raise InputError(f"expected a path or an open file, not {quoted(source)}")


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the file's name before any error in the block."""
    name = name_of(source)
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def read_bytes(source: Any) -> bytes:
    """From a path, an open file, or "-" for standard input."""
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if not hasattr(source, "read"):
        with open(os.path.expanduser(source), "rb") as file:
            _check_length(os.fstat(file.fileno()).st_size)
            return read_bytes(file)
    chunks, length = [], 0
    while chunk := source.read(1 << 22):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        _check_length(length := length + len(chunk))
    return b"".join(chunks)


def _check_length(length: int) -> None:
    if length > MAX_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")


def write_bytes(path: Any, data: bytes) -> None:
    """Through a temporary file and a rename, so that the old file survives a failure."""
    target = os.path.expanduser(path)
    if os.path.exists(target) and not os.path.isfile(target):
        with open(target, "wb") as device:
            device.write(data)
        return
    target = os.path.realpath(target)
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
