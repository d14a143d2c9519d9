"""The model Y = sum_k h_k S^k X in NumPy, independent of the product. Signals are nodes x samples."""
import csv
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Array = NDArray[Any]
Json = dict[str, Any]


@dataclass
class Graph:
    """Undirected edges (source[e], target[e]) as indices into names."""

    names: list[str]
    source: Array
    target: Array

    def shift(self, family: str, weights: Array) -> sp.csr_matrix:
        n = len(self.names)
        rows, cols = np.r_[self.source, self.target], np.r_[self.target, self.source]
        adjacency = sp.csr_matrix((np.r_[weights, weights], (rows, cols)), shape=(n, n))
        if family != "laplacian":
            return adjacency
        return (sp.diags(np.asarray(adjacency.sum(1)).ravel()) - adjacency).tocsr()


def apply_filter(shift: sp.csr_matrix, taps: Array, x: Array) -> Array:
    y: Array = taps[-1] * x
    for tap in taps[-2::-1]:
        y = shift @ y + tap * x
    return y


def nmse(predicted: Array, observed: Array) -> float:
    return float(((predicted - observed) ** 2).sum() / (observed**2).sum())


def read_signals(path: Path) -> tuple[list[str], Array]:
    with open(path, encoding="utf-8") as file:
        names = next(csv.reader([file.readline()]))
        return names, np.ascontiguousarray(np.loadtxt(file, delimiter=",", ndmin=2).T)


def write_signals(path: Path, names: list[str], signals: Array) -> None:
    np.savetxt(path, signals.T, delimiter=",", header=",".join(names), comments="", fmt="%.17g")


def read_case(folder: Path) -> tuple[Graph, Array, Array]:
    names, x = read_signals(folder / "x.csv")
    index = {name: i for i, name in enumerate(names)}
    with open(folder / "edges.csv", encoding="utf-8") as file:
        pairs = np.array([(index[r["source"]], index[r["target"]]) for r in csv.DictReader(file)])
    return Graph(names, pairs[:, 0], pairs[:, 1]), x, read_signals(folder / "y.csv")[1]


def write_model(path: Path, graph: Graph, family: str, weights: Array, taps: Array) -> None:
    edges = [
        {"source": graph.names[i], "target": graph.names[j], "weight": float(w)}
        for i, j, w in zip(graph.source, graph.target, weights)
    ]
    model = {"format": 1, "shift": family, "nodes": graph.names, "edges": edges, "taps": list(map(float, taps))}
    path.write_text(json.dumps(model), encoding="utf-8")
