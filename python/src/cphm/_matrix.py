"""Gathers a matrix's rows, which come in batches and in any order."""

import importlib.util
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._message import Message


def has_scipy() -> bool:
    return importlib.util.find_spec("scipy") is not None


class Dense:
    def __init__(self, shape: tuple[int, int], dtype: np.dtype[Any]) -> None:
        self._shape, self._dtype = shape, dtype
        self._matrix: NDArray[Any] | None = None

    def add(self, batch: Message) -> None:
        self.result()[batch["rows"]] = batch["distances"].reshape(-1, self._shape[1])

    def result(self) -> NDArray[Any]:
        if self._matrix is None:  # not before the program has checked that there is room
            self._matrix = np.empty(self._shape, self._dtype)
        return self._matrix


class Sparse:
    def __init__(self, shape: tuple[int, int], dtype: np.dtype[Any]) -> None:
        from scipy.sparse import csr_array

        self._shape, self._dtype, self._csr = shape, dtype, csr_array
        self._batches: list[Message] = []

    def add(self, batch: Message) -> None:
        self._batches.append(batch)

    def result(self) -> Any:
        starts = np.zeros(self._shape[0] + 1, np.int64)
        for batch in self._batches:
            starts[batch["rows"] + 1] = batch["counts"]
        np.cumsum(starts, out=starts)
        index = np.int32 if starts[-1] < 2**31 else np.int64
        columns, distances = np.empty(starts[-1], index), np.empty(starts[-1], self._dtype)
        while self._batches:
            batch = self._batches.pop()
            counts = batch["counts"]
            places = np.repeat(starts[batch["rows"]] - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
            columns[places], distances[places] = batch["columns"], batch["distances"]
        return self._csr((distances, columns, starts.astype(index)), shape=self._shape)
