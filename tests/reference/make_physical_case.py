"""Writes a recording of a physical network in continuous time: heat between rooms, or masses on springs.

heat:     c x' = -L x - leak x + u        springs:  c x'' + damping x' = -L x + u

The first node is a boundary: the weather, or the shaking ground. It moves the others, and nothing moves it.
The files are edges.csv, series.csv, push.csv (u, held from one row to the next), capacities.csv and truth.json.
"""
import argparse
import json
from pathlib import Path

import numpy as np
from scipy.linalg import expm
from scipy.signal import lfilter

from make_case import sensor_graph
from model import Array, Graph, write_signals

STEP = {"heat": 0.05, "springs": 0.05}  # Seconds between rows.
SUBSTEPS = 10


def wandering(shape: tuple[int, int], memory: float, rng: np.random.Generator) -> Array:
    """Smooth noise of deviation 1, which forgets in so many samples."""
    keep = np.exp(-1 / memory)
    signal: Array = lfilter([1], [1, -2 * keep, keep**2], rng.standard_normal(shape))
    signal /= signal.std(1, keepdims=True)
    return signal


def state_equations(process: str, laplacian: Array, capacities: Array, friction: Array) -> tuple[Array, Array]:
    """A and B of z' = A z + B (boundary, u), where z begins with the inner nodes' values."""
    inner = len(capacities) - 1
    pull, push = -laplacian[1:] / capacities[1:, None], np.diag(1 / capacities[1:])
    inputs = np.c_[pull[:, :1], push]
    if process == "heat":
        return pull[:, 1:] - friction, inputs
    zero = np.zeros((inner, inner))
    return np.block([[zero, np.eye(inner)], [pull[:, 1:], -friction]]), np.r_[0 * inputs, inputs]


def write_physical_case(
    folder: Path, graph: Graph, process: str, rows: int, flaws: argparse.Namespace, rng: np.random.Generator
) -> None:
    names, n = graph.names, len(graph.names)
    weights, capacities = rng.uniform(0.3, 1.7, len(graph.source)), np.exp(rng.uniform(-0.7, 0.7, n))
    friction = np.diag(rng.uniform(0.05, 0.3, n - 1))

    def one_substep(of: Array) -> Array:
        a, b = state_equations(process, graph.shift("laplacian", of).toarray(), capacities, friction)
        exact: Array = expm(np.r_[np.c_[a, b], np.zeros((n, len(a) + n))] * STEP[process] / SUBSTEPS)
        return exact[: len(a)]

    whole = one_substep(weights)
    boundary = 0.3 * wandering((1, rows * SUBSTEPS), 10 * SUBSTEPS, rng)[0]
    push = wandering((n - 1, rows), 4, rng)

    state, series, change = np.zeros(len(whole)), np.zeros((n, rows)), {}
    for row in range(rows):
        if row == flaws.halve_at:
            edge = int(rng.integers(len(weights)))
            whole = one_substep(weights * np.where(np.arange(len(weights)) == edge, 0.5, 1))
            change = {"source": names[graph.source[edge]], "target": names[graph.target[edge]]}
        series[:, row] = np.r_[boundary[row * SUBSTEPS], state[: n - 1]]
        for at in range(row * SUBSTEPS, (row + 1) * SUBSTEPS):
            middle = boundary[at : at + 2].mean()
            state = whole @ np.r_[state, middle, push[:, row]]
    series += flaws.noise * series.std(1, keepdims=True) * rng.standard_normal(series.shape)
    for signal in (series, push):
        signal[rng.random(signal.shape) < flaws.missing] = np.nan

    folder.mkdir(parents=True, exist_ok=True)
    ends = [(names[i], names[j]) for i, j in zip(graph.source, graph.target)]
    (folder / "edges.csv").write_text("source,target\n" + "".join(f"{i},{j}\n" for i, j in ends), encoding="utf-8")
    known = "".join(f"{name},{c:.17g}\n" for name, c in zip(names[1:], capacities[1:]))
    (folder / "capacities.csv").write_text("node,capacity\n" + known, encoding="utf-8")
    write_signals(folder / "series.csv", names, series)
    write_signals(folder / "push.csv", names[1:], push)
    edges = [{"source": i, "target": j, "weight": float(w)} for (i, j), w in zip(ends, weights)]
    truth = {"shift": "laplacian", "nodes": names, "edges": edges, "boundary": names[0], "step": STEP[process]}
    (folder / "truth.json").write_text(json.dumps(truth | {"change": change}), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--process", choices=list(STEP), default="heat")
    parser.add_argument("--nodes", type=int, default=30)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--noise", type=float, default=0.02, help="each sensor's deviation, beside its signal's")
    parser.add_argument("--missing", type=float, default=0, help="the share of the values")
    parser.add_argument("--halve-at", type=int, help="the row from which one weight is halved")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    write_physical_case(args.folder, sensor_graph(args.nodes, random)[0], args.process, args.rows, args, random)
