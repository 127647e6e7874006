"""The messages on the pipe. The Go side, internal/program/pipe, describes them."""

import io
import json
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

Message = dict[str, Any]

_LENGTH = struct.Struct("=I")


def encode(request: Message) -> list[bytes | memoryview]:
    """Returns the pieces to write. In the header, each array is its number, counted from 1."""
    arrays: list[memoryview] = []

    def number(array: bytes | NDArray[Any]) -> int:
        arrays.append(memoryview(array) if isinstance(array, bytes) else array.reshape(-1).view(np.uint8).data)
        return len(arrays)

    fields = json.dumps(request, default=number, allow_nan=False)
    header = f'{fields[:-1]}, "sizes": {[len(array) for array in arrays]}}}'.encode()
    return [_LENGTH.pack(len(header)) + header, *arrays]


def write(pipe: io.FileIO, pieces: list[bytes | memoryview]) -> None:
    for piece in pieces:
        rest = memoryview(piece)
        while rest:
            rest = rest[pipe.write(rest) :]


def read(pipe: io.FileIO) -> Message:
    """Returns a reply's header, with each array under its name."""
    (length,) = _LENGTH.unpack(_read_bytes(pipe, _LENGTH.size))
    reply: Message = json.loads(_read_bytes(pipe, length).decode())
    for entry in reply.pop("arrays", ()):
        array = reply[entry["name"]] = np.empty(entry["shape"], entry["type"])
        _fill(pipe, array.reshape(-1).view(np.uint8).data)
    return reply


def _read_bytes(pipe: io.FileIO, size: int) -> bytearray:
    data = bytearray(size)
    _fill(pipe, memoryview(data))
    return data


def _fill(pipe: io.FileIO, rest: memoryview) -> None:
    while rest:
        count = pipe.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
