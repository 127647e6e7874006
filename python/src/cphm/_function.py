"""Samples a function of space on a grid, only near its zeros."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Floats, Indices
from ._errors import Error
from ._message import Message

Function: TypeAlias = Callable[[Floats], ArrayLike]

_USUAL_NODES, _MOST_NODES = 2**24, 2**29  # of the whole grid, by default and at most
_FIRST_STRIDE = 8  # the whole box is sampled at every so many nodes
_BATCH = 2**18
_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))


class _Grid:
    """A function's values at those nodes where they have been asked for. A node or a cell is a flat index, with x fastest."""

    def __init__(self, function: Function, box: Floats, spacing: float | None) -> None:
        extent = box[1] - box[0]
        spacing = spacing or float(np.prod(extent) / _USUAL_NODES) ** (1 / 3)
        cells = np.maximum(1, np.round(extent / spacing / _FIRST_STRIDE)) * _FIRST_STRIDE
        if not np.prod(cells + 1) <= _MOST_NODES:
            raise Error(f"a spacing of {spacing:.3g} gives a grid of {np.prod(cells + 1):.3g} nodes, and the limit is {_MOST_NODES:.3g}")
        self.function, self.origin, self.steps, self.size = function, box[0], extent / cells, cells.astype(np.intp) + 1
        self.strides = np.array([1, self.size[0], self.size[0] * self.size[1]])
        self.values, self.known = np.zeros(np.prod(self.size), np.float32), np.zeros(np.prod(self.size), bool)
        self.scale = 0.0

    def places(self, nodes: Indices) -> Indices:
        return np.asarray(nodes[:, None] // self.strides % self.size)

    def at_corners(self, cells: Indices, stride: int) -> Floats:
        """Returns the eight values of each cell, and calls the function for those that are new."""
        nodes = cells[:, None] + stride * _CORNERS @ self.strides
        wanted = np.zeros_like(self.known)
        wanted[nodes] = True
        new = np.flatnonzero(wanted & ~self.known)
        for start in range(0, len(new), _BATCH):
            batch = new[start : start + _BATCH]
            self.values[batch] = self._scaled(_call(self.function, self.origin + self.places(batch) * self.steps))
        self.known[new] = True
        return np.asarray(self.values[nodes], float)

    def _scaled(self, values: Floats) -> Floats:
        """Keeps the values within the range of float32, whatever their unit."""
        sizes = np.abs(values[np.isfinite(values) & (values != 0)])
        self.scale = self.scale or (float(np.median(sizes)) if len(sizes) else 0.0)
        return np.clip(values / (self.scale or 1), -1e30, 1e30)

    def beside(self, cells: Indices, values: Floats) -> Indices:
        """Returns the cells beyond the sides of some cells that the surface crosses."""
        found, places = [], self.places(cells)
        for axis, end in itertools.product(range(3), (0, 1)):
            inside = places[:, axis] < self.size[axis] - 2 if end else places[:, axis] > 0
            found.append(cells[inside & _is_crossed(values[:, _CORNERS[:, axis] == end])] + (2 * end - 1) * self.strides[axis])
        return np.concatenate(found)


def _call(function: Function, points: Floats) -> Floats:
    try:
        result = function(points)
    except Exception as error:
        raise Error(f"the function raised {type(error).__name__} for an array of the shape {points.shape}: {error}") from error
    values = _arrays.numbers(result.detach().cpu() if hasattr(result, "detach") else result, "what the function returns")  # type: ignore[union-attr,unused-ignore]
    if values.shape not in ((len(points),), (len(points), 1)):
        raise Error(f"the function must return one value for each row, but gave the shape {values.shape} for {len(points)} rows")
    return _arrays.floats(values.reshape(-1))


def _is_crossed(values: Floats) -> np.typing.NDArray[np.bool_]:
    return np.asarray((values < 0).any(axis=1) & (values >= 0).any(axis=1))


def sample(function: Function, box: Floats, spacing: float | None) -> Message:
    """Returns the request for a volume that is known only at the corners of the cells that the surface crosses, and a few more."""
    grid = _Grid(function, box, spacing)
    first = np.meshgrid(*(np.arange(0, n - 1, _FIRST_STRIDE) for n in grid.size), indexing="ij")
    cells, stride = np.stack(first, axis=-1).reshape(-1, 3) @ grid.strides, _FIRST_STRIDE
    while stride > 1:
        values = grid.at_corners(cells, stride)
        # A thin part may lie between corners of one sign, if they are nearer to zero than to each other.
        nearest, spread = np.fmin.reduce(np.abs(values), axis=1), np.fmax.reduce(values, axis=1) - np.fmin.reduce(values, axis=1)
        is_near = _is_crossed(values) | (nearest < spread * {8: 1, 4: 0.5, 2: 0.1}[stride])
        stride //= 2
        cells = (cells[is_near, None] + stride * _CORNERS @ grid.strides).reshape(-1)
    seen, has_zero = np.zeros_like(grid.known), False
    while len(cells):  # the surface is followed into any cell that those tests left out
        seen[cells], values = True, grid.at_corners(cells, 1)
        crossed = _is_crossed(values)
        has_zero, cells = has_zero or bool(crossed.any()), grid.beside(cells[crossed], values[crossed])
        cells = np.unique(cells[~seen[cells]])
    if not has_zero:
        raise Error(f"the function does not change sign within the bounds {box.tolist()}; subtract its level, or try other bounds")
    known = np.flatnonzero(grid.known).astype(np.int32)
    frame = _arrays.floats(np.vstack([np.diag(grid.steps), grid.origin]))
    return {"op": "volume", "samples": grid.values[known], "known": known, "size": grid.size.tolist(), "frame": frame}
