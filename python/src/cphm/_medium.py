"""Speeds and fibres, as formulas or as data."""

import dataclasses
import os
from collections.abc import Mapping

import numpy as np

from . import _arrays
from ._data import Data, DataLike, Layout
from ._errors import Error
from ._message import Message


def describe(layout: Layout, speed: DataLike | None, across: DataLike | None, fibres: DataLike | None) -> tuple[Message, Message]:
    """Returns the settings of a solver, and the data that they name."""
    given = {
        "speed": _understand(layout, speed, "speed", 1),
        "speedAcross": _understand(layout, across, "speed_across", 1),
        "fibres": _understand(layout, fibres, "fibres", 3),
    }
    if isinstance(given["speedAcross"], Data):
        if fibres is None:
            raise Error("a speed across the fibres needs fibres: give those too")
        given["speed"], given["speedAcross"] = _paired(given["speed"], given["speedAcross"]), None
    settings, data = {}, {}
    for key, value in given.items():
        if isinstance(value, Data):
            settings[key + "From"], data[key] = value.name, value.message()
        elif value is not None:
            settings[key] = value
    return settings, data


def defined(text: str, parameters: Mapping[str, float] | None) -> str:
    """Returns a formula with a definition of each parameter before it."""
    for name in parameters or ():
        if not isinstance(name, str) or not name.isidentifier():
            raise Error(f"the name of a parameter must be a word, not {name!r}")
    return "".join(f"{name} = {_arrays.number(value, name)!r}; " for name, value in (parameters or {}).items()) + text


def _understand(layout: Layout, value: DataLike | None, what: str, components: int) -> str | Data | None:
    if value is None:
        return None
    if isinstance(value, str) and (_is_number(value) or layout.find(value) is None):
        if not value.strip():
            raise Error(f"{what} is empty: give a number, a formula, a name or an array")
        return value
    if isinstance(value, str | os.PathLike | Mapping):
        return layout.data(value, what)
    if isinstance(value, list | tuple) and len(value) == components and any(isinstance(item, str) for item in value):
        return ",".join(map(str, value))
    array = _arrays.numbers(value, what)
    if array.ndim <= 1 and array.size == components:
        return ",".join(repr(_arrays.number(x, what)) for x in array.flat)
    return layout.data(array, what)


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _paired(along: str | Data | None, across: Data) -> Data:
    """The program takes an array of speeds across the fibres as a second column of the speed."""
    if not isinstance(along, Data) and _is_number(along or "1"):
        along = dataclasses.replace(across, name="speed", values=np.full((len(across.values), 1), float(along or "1")))
    if not isinstance(along, Data) or along.on_faces != across.on_faces:
        raise Error("where speed_across is data, speed must be a number or data too, and both at the vertices or both on the faces")
    if along.values.shape[1] != 1 or across.values.shape[1] != 1:
        raise Error("speed and speed_across must each have one number for each vertex or face")
    return Data(f"{along.name} or {across.name}", np.hstack([along.values, across.values]), across.on_faces)
