"""A checkpoint is a folder of saved results, from which a long run can resume.

A study is one call that solves many games. They are cut into chunks of consecutive games, and each
chunk is saved once it is solved. A chunk's results come in parts, each of which has arrays for
games with the same strategies. With two chunks done, the folder holds:

    study.json          {"version": 1, "inputs": a hash, "model": a hash, "chunk_size": 32}
    chunk-000000.npz    games 0 to 31: a JSON "header", then "games0", "counts0", ... for part 0
    chunk-000001.npz    games 32 to 63

The hashes keep one study from taking another's answers. No pickle is written or read, since
loading one can run any code.
"""

import io
import json
import os
import warnings
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array, exact_text, integer_from_text
from gamelcp.errors import InputError, quoted
from gamelcp.hints import PathLike
from gamelcp.io import disk
from gamelcp.io.json_values import label_from_json, label_json, real_from_json, real_json
from gamelcp.studies.parts import Chunk, Part
from gamelcp.studies.trait_rows import TraitRows

VERSION = 1

_MANIFEST = "study.json"
# These fields of a `Part` are stored as arrays. The others go into the archive's JSON header.
_ARRAYS = ("games", "counts", "regimes", "components", "verdicts", "values")


class ForeignCheckpoint(InputError):
    """The folder belongs to another study."""


class Checkpoint:
    """A checkpoint opens or creates a study's folder, and refuses that of another study.

    `inputs` yields hashes of the study's data and options: first the present one, and then those
    that older versions would have stored. One of them must be the folder's, and a new folder gets
    the first. `model` is a hash of the user's function that builds the games, if there is one.
    `model_changed` says whether it differs from the folder's. That alone is no reason to refuse,
    since an edited function may build the same games. An old folder keeps its `chunk_size`, so
    that its chunks' numbers still mean the same games.
    """

    def __init__(
        self, folder: PathLike, inputs: Iterator[str], model: str, chunk_size: int
    ) -> None:
        if not isinstance(folder, (str, os.PathLike)):
            raise InputError(f"checkpoint must be a folder's path, not {quoted(folder)}")
        self._folder = Path(folder).expanduser()
        digest = next(inputs)
        wanted = {"version": VERSION, "inputs": digest, "model": model, "chunk_size": chunk_size}
        with disk.naming(self._folder):
            self._folder.mkdir(parents=True, exist_ok=True)
            stored = self._manifest(wanted)
        # The older hashes are worked out only if the present one does not match.
        if stored["inputs"] != digest and stored["inputs"] not in inputs:
            raise self.foreign()
        self._has_warned = False
        self.model_changed: bool = stored["model"] != model
        self.chunk_size: int = stored["chunk_size"]

    def foreign(self) -> InputError:
        """Return the error which says that the folder belongs to another study."""
        return ForeignCheckpoint(
            f"{self._folder} holds the checkpoint of a different study. The data, the grid, the "
            "model, the measure or an option has changed: choose another folder"
        )

    def _manifest(self, wanted: dict[str, Any]) -> dict[str, Any]:
        """Return the fields of `study.json`. A new folder first gets the `wanted` ones."""
        path = self._folder / _MANIFEST
        if not path.exists():
            if any(self._folder.glob("chunk-*.npz")):
                raise InputError(f"it has chunks but no {_MANIFEST}: choose another folder")
            disk.write_bytes(path, json.dumps(wanted, indent=2).encode())
        try:
            stored = json.loads(path.read_bytes())
            version = stored["version"]
            # Each field must convert to the type of the wanted one.
            fields = {name: type(value)(stored[name]) for name, value in wanted.items()}
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"its {_MANIFEST} is not that of a gamelcp checkpoint of version {VERSION}"
            ) from None
        if version != VERSION or fields["chunk_size"] < 1:
            raise InputError(
                f"it has checkpoint version {quoted(version)}, but this gamelcp reads version "
                f"{VERSION}"
            )
        return fields

    def save(self, chunk: Chunk) -> None:
        """Write a chunk's archive. A failure only warns, and only the first time."""
        header = {
            "number": chunk.number,
            "digest": chunk.digest,
            "errors": list(chunk.errors.items()),
            "parts": [
                {
                    "labels": label_json(part.labels),
                    "names": part.names,
                    "attractors": part.attractors,
                }
                for part in chunk.parts
            ],
        }
        header |= _further_fields(chunk)
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        for position, part in enumerate(chunk.parts):
            arrays |= {f"{name}{position}": _storable(getattr(part, name)) for name in _ARRAYS}
        output = io.BytesIO()
        np.savez(output, **arrays)
        try:
            disk.write_bytes(self._folder / f"chunk-{chunk.number:06d}.npz", output.getvalue())
        except (OSError, InputError) as error:
            # Raising would lose the very work that could not be saved.
            if not self._has_warned:
                warnings.warn(
                    f"{self._folder}: {error}. The study goes on, but its checkpoint "
                    "will lack some chunks",
                    stacklevel=4,
                )
            self._has_warned = True

    def chunks(self) -> Iterator[Chunk]:
        """Yield the chunks that can be read. A damaged one is skipped, and so is solved again."""
        for path in sorted(self._folder.glob("chunk-*.npz")):
            try:
                with open(path, "rb") as file, np.load(file, allow_pickle=False) as archive:
                    chunk = _chunk_in(archive)
            except Exception:  # Damage can fail anywhere in zipfile, NumPy or JSON.
                continue
            yield chunk


def _chunk_in(archive: Mapping[str, Array]) -> Chunk:
    """Rebuild the chunk that `Checkpoint.save` wrote."""
    header = json.loads(archive["header"].tobytes())
    parts = []
    for position, fields in enumerate(header["parts"]):
        labels: Any = label_from_json(fields["labels"])
        arrays = {name: _restored(archive[f"{name}{position}"]) for name in _ARRAYS}
        attractors = fields.get("attractors", ())
        parts.append(Part(labels, fields["names"], **arrays, attractors=attractors))
    chunk = Chunk(header["number"], parts, dict(header["errors"]), header["digest"])
    for number, rows, *facts in header.get("traits", ()):
        chunk.traits[number] = TraitRows([list(map(real_from_json, row)) for row in rows], *facts)
    for number, record in header.get("measures", ()):
        if not isinstance(record, str):
            record = {label_from_json(name): real_from_json(value) for name, value in record}
        chunk.measures[number] = record
    chunk.measure_hash = header.get("measure_hash", "")
    return chunk


def _further_fields(chunk: Chunk) -> dict[str, Any]:
    """Return the header's fields for traits and measures. Other studies have none of them."""
    traits = [
        [number, [list(map(real_json, row)) for row in rows], *facts]
        for number, (rows, *facts) in chunk.traits.items()
    ]
    measures: list[object] = []
    for number, record in chunk.measures.items():
        if isinstance(record, str):
            measures.append([number, record])
        else:
            pairs = [[label_json(name), real_json(value)] for name, value in record.items()]
            measures.append([number, pairs])
    fields = {"traits": traits, "measures": measures, "measure_hash": chunk.measure_hash}
    return {name: value for name, value in fields.items() if value}


def _storable(array: Array) -> Array:
    """Turn an array of fractions into text such as b"1/3", which NumPy saves without a pickle."""
    if array.dtype != object:
        return array
    return np.array([exact_text(value) for value in array.flat], bytes).reshape(array.shape)


def _restored(array: Array) -> Array:
    """Undo `_storable`."""
    if array.dtype.kind != "S":
        return array
    values = [Fraction(*map(integer_from_text, text.decode().split("/"))) for text in array.flat]
    return np.array(values, object).reshape(array.shape)
