"""A frame is a line of JSON, and then the numbers of its arrays in binary."""

from __future__ import annotations

import json
import math
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def read_frame(source: BinaryIO) -> tuple[list[dict[str, Any]], list[Array]] | None:
    """The items and their arrays, which cannot be written to. None once the input has ended."""
    line = source.readline()
    if not line:
        return None
    header = json.loads(line)
    sizes = [shape if type(shape) is int else math.prod(shape) for shape in header["shapes"]]
    numbers = np.frombuffer(source.read(8 * sum(sizes)), dtype=np.float64)
    arrays, start = [], 0
    for shape, size in zip(header["shapes"], sizes):
        flat = numbers[start : start + size]
        arrays.append(flat if type(shape) is int else flat.reshape(shape))
        start += size
    return header["items"], arrays


class Frame:
    """One that is being filled."""

    def __init__(self) -> None:
        self.items: list[dict[str, Any]] = []
        self._shapes: list[int | tuple[int, ...]] = []
        self._numbers: list[bytes] = []

    def add(self, values: ArrayLike) -> int:
        """Copies an array in, and returns its place."""
        array = np.asarray(values)
        if array.dtype != np.float64:
            if array.dtype.kind not in "fiub":
                raise TypeError(f"only real numbers can be sent or published, and not {array.dtype}")
            array = array.astype(np.float64)
        self._shapes.append(array.size if array.ndim == 1 else array.shape)
        self._numbers.append(array.tobytes())
        return len(self._shapes) - 1

    def write(self, sink: BinaryIO) -> None:
        """Leaves it empty."""
        sink.write(json.dumps({"items": self.items, "shapes": self._shapes}).encode() + b"\n")
        sink.writelines(self._numbers)
        sink.flush()
        self.items, self._shapes, self._numbers = [], [], []
