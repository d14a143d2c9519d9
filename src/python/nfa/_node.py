"""One node, as its method sees it."""

from __future__ import annotations

import math
import operator
from functools import cached_property
from typing import Any, Generator, Literal, Mapping, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from ._frames import Array as Array
from ._frames import Frame


class Exchange:
    """A round that has been asked for. Yield it to get the neighbours' values."""

    __slots__ = ("_fields",)

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields


Heard = dict[str, Array]
"""What yielding an exchange gives: each neighbour's array, in the order of `node.neighbours`."""

Rounds = Generator[Exchange, Heard, None]
"""What a method returns, for its type hint."""


class Node:
    """What one node knows, and what it can do."""

    def __init__(self, start: dict[str, Any], arrays: list[Array], frame: Frame) -> None:
        self.name: str = start["node"]
        self.neighbours: list[str] = list(start["neighbours"])
        self.order: int = start["order"]
        self.shift: str = start["shift"]
        self.options: dict[str, str] = start["options"]
        self.time: float = start["time"]
        self.x: Array = arrays[start["x"]].copy()
        self.y: Array = arrays[start["y"]].copy()
        self._names: tuple[str, ...] = tuple(start["neighbours"])
        self._seed: int = start["seed"]
        self._frame = frame
        self._published: list[dict[str, Any]] = []
        self._asked: Exchange | None = None

    @cached_property
    def random(self) -> np.random.Generator:
        """It differs from node to node, and follows from the run's seed."""
        return np.random.default_rng(self._seed)

    def exchange(
        self,
        values: ArrayLike | Mapping[str, ArrayLike],
        on_loss: Literal["resend", "stale", "skip"] = "resend",
        bits: int | None = None,
    ) -> Exchange:
        """Sends one array to all the neighbours, or from a dict one to each.

        If a neighbour's array is lost, "resend" asks for it again, "stale" gives the last that came,
        and "skip" leaves that neighbour out. `bits` is what each message costs, if it was compressed.
        """
        if self._asked is not None:
            raise RuntimeError("the last exchange was not yielded. Write: heard = yield node.exchange(values)")
        if on_loss not in ("resend", "stale", "skip"):
            raise ValueError(f"on_loss is {on_loss!r}, but must be 'resend', 'stale' or 'skip'")
        fields: dict[str, Any] = {"on_loss": on_loss}
        if isinstance(values, (np.ndarray, float)) or not isinstance(values, Mapping):
            fields["values"] = self._frame.add(values)
        elif values.keys() == set(self._names):
            fields["each"] = [self._frame.add(values[name]) for name in self._names]
        else:
            raise ValueError(f"the values are for {list(values)}, but the neighbours are {list(self._names)}")
        if bits is not None:
            fields["bits"] = math.ceil(bits)
        self._asked = Exchange(fields)
        return self._asked

    def publish(
        self,
        weights: ArrayLike | Mapping[str, SupportsFloat] | None = None,
        taps: ArrayLike | None = None,
        vector: ArrayLike | None = None,
        metrics: Mapping[str, SupportsFloat] | None = None,
        iteration: int | None = None,
    ) -> None:
        """Shows the observer this node's estimate. It costs no traffic, and what is left out stays as it was.

        `weights` is by the neighbours' names or in their order. `vector` is for a problem that is not a filter.
        The trace has a row for each `iteration`, with the mean of each metric over the nodes.
        """
        estimate: dict[str, Any] = {}
        if weights is not None:
            estimate["weights"] = _finite(weights if isinstance(weights, Mapping) else self._by_name(weights))
        if taps is not None:
            estimate["taps"] = self._frame.add(taps)
        if vector is not None:
            estimate["vector"] = self._frame.add(vector)
        if metrics is not None:
            estimate["metrics"] = _finite(metrics)
        if iteration is not None:
            estimate["iteration"] = operator.index(iteration)
        self._published.append(estimate)

    def _by_name(self, weights: ArrayLike) -> dict[str, float]:
        listed = np.ravel(weights).tolist()
        if len(listed) != len(self._names):
            raise ValueError(f"there are {len(listed)} weights for {len(self._names)} neighbours")
        return dict(zip(self._names, listed))


def _finite(numbers: Mapping[str, SupportsFloat]) -> dict[str, float]:
    plain = {str(name): float(value) for name, value in numbers.items()}
    for name, value in plain.items():
        if not math.isfinite(value):
            raise ValueError(f"{name!r} is {value}, and only finite numbers can be published")
    return plain
