"""Runs a method's generators in a plain loop, with no network and none of the module's own code.

Usage: plain_loop.py METHOD.py CASE_FOLDER ORDER SHIFT [KEY=VALUE...]. It prints each node's last estimate as JSON.
"""

import csv
import json
import runpy
import sys
import types
from typing import Any, Callable

import numpy as np


class PlainNode:
    def __init__(self, name: str, neighbours: list[str], x: Any, y: Any, **facts: Any) -> None:
        self.name, self.neighbours, self.x, self.y = name, neighbours, x, y
        self.last: dict[str, Any] = {}
        vars(self).update(facts)

    def exchange(self, values: Any, on_loss: str = "resend", bits: Any = None) -> Any:
        return values if isinstance(values, dict) else np.asarray(values, dtype=float)

    def publish(self, weights: Any = None, taps: Any = None, vector: Any = None, **_: Any) -> None:
        self.last = {"weight": weights, "tap": taps, "vector": vector}

    def estimate(self) -> dict[str, float]:
        return {
            f"{self.name},{kind},{self.neighbours[at] if kind == 'weight' else at}": float(value)
            for kind, values in self.last.items()
            if values is not None
            for at, value in enumerate(values)
        }


def load(path: str) -> Callable[[PlainNode], Any]:
    served: list[Callable[[PlainNode], Any]] = []
    stand_in: Any = types.SimpleNamespace(serve=served.append, Node=None, Rounds=None, Heard=None, Array=None)
    sys.modules["nfa"] = stand_in
    runpy.run_path(path)
    return served[0]


def read_nodes(folder: str, **facts: Any) -> list[PlainNode]:
    with open(f"{folder}/x.csv") as header, open(f"{folder}/edges.csv") as edges:
        neighbours: dict[str, list[str]] = {name: [] for name in next(csv.reader(header))}
        for edge in csv.DictReader(edges):
            neighbours[edge["source"]].append(edge["target"])
            neighbours[edge["target"]].append(edge["source"])
    x, y = (np.loadtxt(f"{folder}/{name}.csv", delimiter=",", skiprows=1, ndmin=2).T.copy() for name in "xy")
    return [PlainNode(name, own, x[at], y[at], **facts) for at, (name, own) in enumerate(neighbours.items())]


def run(method: Callable[[PlainNode], Any], nodes: list[PlainNode]) -> None:
    running = [(node, method(node)) for node in nodes]
    sent = {node.name: next(rounds) for node, rounds in running}
    while sent:
        last, sent = sent, {}
        for node, rounds in running:
            heard = {j: last[j][node.name] if isinstance(last[j], dict) else last[j] for j in node.neighbours}
            try:
                sent[node.name] = rounds.send(heard)
            except StopIteration:
                pass


if __name__ == "__main__":
    path, folder, order, shift, *options = sys.argv[1:]
    nodes = read_nodes(folder, order=int(order), shift=shift, options=dict(pair.split("=") for pair in options))
    run(load(path), nodes)
    print(json.dumps({key: value for node in nodes for key, value in node.estimate().items()}))
