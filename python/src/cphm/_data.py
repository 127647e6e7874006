"""Data on a surface, and regions of it: from a name, or from an array at the vertices or on the faces."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._arrays import Floats, Indices
from ._errors import Error
from ._message import Message
from ._remote import Remote, call

Name: TypeAlias = str | os.PathLike[str]
DataLike: TypeAlias = Name | ArrayLike | Mapping[str, ArrayLike]


def absolute(path: str) -> str:
    """Unlike os.path.abspath it tidies nothing, for a label may follow the path."""
    return path if os.path.isabs(path) else os.path.join(os.getcwd(), path)


@dataclass(frozen=True)
class Data:
    """A row of values for each vertex, or for each of `Surface.faces`."""

    name: str
    values: Floats
    on_faces: bool
    integer: bool = False
    labels: dict[int, str] = field(default_factory=dict)

    @staticmethod
    def all_of(reply: Message) -> list[Data]:
        found = []
        for i, header in enumerate(reply.get("data", ())):
            labels = dict(sorted((int(value), name) for value, name in header["labels"].items()))
            values = reply[str(i)].reshape(-1, header["components"])
            found.append(Data(header["name"], values, header["onFaces"], header["integer"], labels))
        return found

    def array(self) -> NDArray[Any]:
        values = self.values[:, 0] if self.values.shape[1] == 1 else self.values
        return values.astype(np.int64) if self.integer and np.isfinite(values).all() else values

    def message(self) -> Message:
        components = self.values.shape[1]
        return {"name": self.name, "values": self.values, "components": components, "onFaces": self.on_faces, "integer": self.integer}


class Layout:
    """A surface's vertices, faces and arrays, by which the names and arrays that a user gives are understood."""

    def __init__(self, remote: Remote) -> None:
        reply = call("describe", surface=remote)
        self.remote = remote
        self.vertices: Floats = _arrays.frozen(reply["vertices"])
        self.faces: Indices = _arrays.frozen(reply["faces"].astype(np.intp))
        self.input_faces: Indices = _arrays.frozen(reply["inputFaces"].astype(np.intp))
        self.arrays = {data.name: _arrays.frozen(data.array()) for data in Data.all_of(reply)}
        self.info: Message = reply["info"]
        self.counts: dict[str, int] = {"vertices": len(self.vertices), "faces": len(self.faces), "input_faces": self.info["cells"]}

    def find(self, name: Name) -> str | None:
        """Returns a name of data as the program needs it, which has a folder of its own; or None if nothing has that name."""
        text = os.fspath(name)
        stems = [text[: mark.start()] for mark in re.finditer("[:=]|$", text)]
        own = {place + array.casefold().removeprefix("cell:") for array in self.arrays for place in ("", "point:", "cell:")}
        if isinstance(name, str) and any(stem.casefold() in own and text[len(stem) :][:1] != ":" for stem in stems):
            return text
        return absolute(text) if any(os.path.isfile(stem) for stem in stems) else None

    def name(self, name: Name) -> bytes:
        return os.fsencode(self.find(name) or name)

    def data(self, value: DataLike, what: str) -> Data:
        if isinstance(value, str | os.PathLike):
            return Data.all_of(call("data", surface=self.remote, name=self.name(value)))[0]
        place, array = self._place(value, what)
        if array.ndim > 2 or array.size == 0:
            raise Error(f"{what} must have a number or a row for each vertex or face, not the shape {array.shape}")
        values = _arrays.floats(array.reshape(len(array), -1))
        if place == "input_faces":
            values = values[self.input_faces]
            values[self.input_faces < 0] = np.nan
        return Data(what, values, place != "vertices", array.dtype.kind != "f")

    def _place(self, value: ArrayLike | Mapping[str, ArrayLike], what: str) -> tuple[str, NDArray[Any]]:
        """Tells what an array is on: by its key, or else by its length."""
        counts = dict(self.counts)
        if isinstance(value, Mapping):
            if len(value) != 1 or not set(value) <= set(counts):
                raise Error(f"{what} must have just one of the keys {', '.join(map(repr, counts))}, not {list(value)}")
            ((key, value),) = value.items()
            counts = {key: counts[key]}
        elif np.array_equal(self.input_faces, np.arange(counts["input_faces"])):
            del counts["input_faces"]
        array = _arrays.numbers(value, what)
        fits = [place for place, count in counts.items() if array.shape[:1] == (count,)]
        if not fits:
            sizes = " and ".join(f"{count} {place}" for place, count in counts.items())
            raise Error(f"{what} has the shape {array.shape}, but the surface has {sizes}")
        if len(fits) > 1:
            choices = " or ".join(f"{{{place!r}: values}}" for place in fits)
            raise Error(f"{what} has {len(array)} values, and the surface as many {' as '.join(fits)}: say which, with {choices}")
        return fits[0], array

    def is_mask(self, array: NDArray[Any]) -> bool:
        """Tells a mask from some numbers of vertices, or a point."""
        if array.dtype == bool:
            return array.ndim == 1
        return array.ndim == 1 and len(array) > 3 and len(array) in self.counts.values() and bool(np.isin(array, (0, 1)).all())

    def region(self, value: DataLike) -> Message:
        if isinstance(value, str | os.PathLike):
            reply = call("region", surface=self.remote, name=self.name(value))
            return {"kind": "region", "vertices": reply["vertices"], "faces": reply["faces"]}
        if not isinstance(value, Mapping):
            value = _arrays.numbers(value, "a region")
            if not self.is_mask(value):
                return {"kind": "region", "vertices": self._listed(value)}
        data = self.data(value, "the region")
        return {"kind": "region", "faces" if data.on_faces else "vertices": np.flatnonzero((np.abs(data.values) > 0).any(axis=1))}

    def _listed(self, array: NDArray[Any]) -> Indices:
        if array.ndim > 1 or array.dtype == bool:
            raise Error(f"a region is a name, a mask or a list of vertices, not an array of shape {array.shape}")
        if len(array) > 3 and len(array) in self.counts.values() and len(np.unique(array)) < len(array):
            raise Error("the region has a value for each vertex or face, but is no mask: compare it, as in labels == 3 or values > 0")
        return _arrays.indices(array, len(self.vertices), "vertex", "vertices")
