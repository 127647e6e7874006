"""Checks what a user gives, and copies it into the layout that the program reads."""

import math
from decimal import Decimal
from numbers import Real
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from ._errors import Error

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def _is_from_where(value: object) -> TypeGuard[tuple[NDArray[Any]]]:
    """Knows the result of `np.where(mask)`: a tuple of one array of rising indices. Two or three could pass for a point."""
    if not (isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], np.ndarray)):
        return False
    return value[0].ndim == 1 and value[0].dtype == np.intp and bool((np.diff(value[0], prepend=-1) > 0).all())


def numbers(value: object, what: str) -> NDArray[Any]:
    """Returns an array of booleans, integers or floats, which may be the user's own. What is masked becomes NaN."""
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        value = np.where(value.mask, np.nan, value.data)
    elif _is_from_where(value):
        value = value[0]
    elif isinstance(value, set | frozenset):
        value = sorted(value)
    elif hasattr(value, "detach") and hasattr(value, "cpu"):  # a tensor of PyTorch
        value = value.cpu().detach()
    try:
        array = np.asarray(value)
        if array.dtype == object and all(isinstance(item, Real | Decimal | np.bool_) for item in array.flat):
            array = np.array(array.tolist())
            array = array.astype(np.float64) if array.dtype == object else array
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{what} must be numbers, in rows of one length: {error}") from None
    if array.dtype.kind not in "biuf":
        raise Error(f"{what} must be real numbers, not {f'an array of {array.dtype}' if array.ndim else repr(value)}")
    return array


def floats(array: NDArray[Any]) -> Floats:
    return np.array(array, dtype=np.float64, order="C")


def finite(array: Floats, what: str) -> Floats:
    bad = np.argwhere(~(np.abs(array) < 1e150))  # the program squares them
    if len(bad):
        raise Error(f"{what} must be finite, but number {bad[0][0]} is {array[bad[0][0]].tolist()}")
    return array


def points(value: object, what: str) -> Floats:
    """Returns an n × 3 array. Points of the plane get z = 0."""
    array = numbers(value, what)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise Error(f"{what} must have the shape (n, 3), not {array.shape}")
    return floats(array if array.shape[1] == 3 else np.column_stack([array, np.zeros(len(array))]))


def vector(value: object, what: str) -> list[float]:
    array = numbers(value, what)
    if array.size != 3:
        raise Error(f"{what} must be three numbers, not an array of shape {array.shape}")
    return [number(x, what) for x in array.flat]


def whole(array: NDArray[Any], what: str) -> Indices:
    """Returns whole numbers that the program can count to."""
    exact = floats(array)
    bad = ~(np.abs(exact) < 2**31) | (exact != np.rint(exact))
    if bad.any():
        raise Error(f"{what} must be whole numbers below 2³¹, not {array[bad].flat[0]}")
    return exact.astype(np.intp)


def indices(array: NDArray[Any], count: int, one: str, many: str) -> Indices:
    """Returns the numbers of some vertices or faces."""
    found = whole(array, f"the numbers of {many}").reshape(-1)
    bad = (found < 0) | (found >= count)
    if bad.any():
        raise Error(f"there is no {one} {found[bad][0]}: the surface has {f'{many} 0 to {count - 1}' if count else f'no {many}'}")
    return found


def number(value: object, what: str) -> float:
    array = numbers(value, what)
    if array.size != 1 or not math.isfinite(array.item()):
        raise Error(f"{what} must be a finite number, not {value}")
    return float(array.item())


def positive(value: object, what: str) -> float:
    """Returns 0 for None, which the program takes for its default."""
    if value is None:
        return 0
    found = number(value, what)
    if found <= 0:
        raise Error(f"{what} must be above 0, not {value}")
    return found


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
