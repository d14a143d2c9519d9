"""Writes a case as meters would record it: correlated inputs, and noise on every signal."""
import argparse
import csv
import json
from pathlib import Path

import numpy as np
from scipy.linalg import expm
from scipy.signal import lfilter

from model import Array, Graph, apply_filter, read_signals, write_signals

METER_ERROR = 0.01  # Of each bus's root mean square injection.
ANGLE_ERROR = np.radians(0.01)

Grid = tuple[Graph, Array, Array]  # The lines, their susceptances, and the injections as buses x samples.


def read_grid(stem: str) -> Grid:
    """Reads STEM-lines.csv (source, target, weight) and STEM-injections.csv (a column for each bus)."""
    names, injections = read_signals(Path(f"{stem}-injections.csv"))
    with open(f"{stem}-lines.csv", encoding="utf-8") as file:
        lines = list(csv.DictReader(file))
    ends = np.array([(names.index(line["source"]), names.index(line["target"])) for line in lines])
    injections[0] -= injections.sum(0)  # Restores the balance that rounding lost.
    return Graph(names, *ends.T), np.array([float(line["weight"]) for line in lines]), injections


def write(folder: Path, graph: Graph, family: str, truth: list[tuple[int, int, float]], **signals: Array) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    names = graph.names
    rows = "".join(f"{names[i]},{names[j]}\n" for i, j in zip(graph.source, graph.target))
    (folder / "edges.csv").write_text("source,target\n" + rows, encoding="utf-8")
    for name, values in signals.items():
        write_signals(folder / f"{name}.csv", names if len(values) > 1 else [name], values)
    edges = [{"source": names[i], "target": names[j], "weight": float(w)} for i, j, w in truth]
    (folder / "truth.json").write_text(json.dumps({"shift": family, "nodes": names, "edges": edges}), encoding="utf-8")


def angles(graph: Graph, weights: Array, injections: Array) -> Array:
    """DC power flow, against the first bus."""
    laplacian = graph.shift("laplacian", weights).toarray()
    return np.vstack([np.zeros(injections.shape[1]), np.linalg.solve(laplacian[1:, 1:], injections[1:])])


def metered(injections: Array, phases: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    size = np.sqrt((injections**2).mean(1, keepdims=True))
    noise = rng.standard_normal((2, *phases.shape))
    return injections + METER_ERROR * size * noise[0], phases + ANGLE_ERROR * noise[1]


def write_flow_case(folder: Path, grid: Grid, noisy: bool, unmetered: list[int], rng: np.random.Generator) -> None:
    """x = L y: injections and angles."""
    graph, weights, x = grid
    y = angles(graph, weights, x)
    x, y = metered(x, y, rng) if noisy else (x.copy(), y)
    x[unmetered] = np.nan
    write(folder, graph, "laplacian", list(zip(graph.source, graph.target, weights)), x=x, y=y)


def write_filter_case(folder: Path, grid: Grid, noisy: bool, rng: np.random.Generator) -> None:
    """A low-pass filter of order 2 on the grid's injections. Y is at 40 dB, and X at 30 dB if noisy."""
    graph, _, x = grid
    weights = rng.uniform(0.3, 1.7, len(graph.source))
    shift = graph.shift("laplacian", weights)
    x = x - x.mean(1, keepdims=True)
    x /= x.std()
    y = apply_filter(shift * (2 / np.linalg.eigvalsh(shift.toarray())[-1]), np.array([1, -0.9, 0.3]), x)
    y += 0.01 * y.std() * rng.standard_normal(y.shape)
    x += noisy * 10**-1.5 * rng.standard_normal(x.shape)
    write(folder, graph, "laplacian", list(zip(graph.source, graph.target, weights)), x=x, y=y)


def write_house_case(folder: Path, noisy: bool, rng: np.random.Generator, side: int = 3, samples: int = 3000) -> None:
    """Rooms on a square with heaters and the weather, every ten minutes.

    An edge's truth is its conductance over its target's capacity.
    """
    n = side * side
    ends = np.array([(i, i + 1) for i in range(n) if i % side < side - 1] + [(i, i + side) for i in range(n - side)])
    graph = Graph([f"room{i}" for i in range(n)], *ends.T)
    walls, leaks, capacity = rng.uniform(15, 90, len(ends)), rng.uniform(8, 25, n), np.exp(rng.uniform(13.1, 14.9, n))
    outdoor = (
        3
        + 4 * np.sin(np.arange(samples) * 2 * np.pi / 144)
        + lfilter([0.25], [1, -0.997], rng.standard_normal(samples))
    )
    heaters = 900.0 * np.repeat(rng.random((n, samples // 12 + 1)) < 0.3, 12, axis=1)[:, :samples]

    rates = np.zeros((2 * n + 1, 2 * n + 1))
    rates[:n] = np.c_[-graph.shift("laplacian", walls).toarray() - np.diag(leaks), np.eye(n), leaks] / capacity[:, None]
    step, series = expm(600 * rates)[:n], np.full((n, samples), 19.0)
    for t in range(samples - 1):
        series[:, t + 1] = step @ np.r_[series[:, t], heaters[:, t], outdoor[t]]
    series += noisy * 0.05 * rng.standard_normal(series.shape)
    truth = [(a, b, wall / capacity[b]) for (i, j), wall in zip(ends, walls) for a, b in ((i, j), (j, i))]
    write(folder, graph, "directed", truth, series=series, heaters=heaters, outdoor=outdoor[None])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--process", choices=["flow", "filter", "house"], default="flow")
    parser.add_argument("--grid", help="for flow and filter, the common start of the grid's two files")
    parser.add_argument("--clean", action="store_true", help="no noise; for filter, none in X")
    parser.add_argument(
        "--unmetered", type=int, nargs="*", default=[], help="for flow, the buses whose injections are missing"
    )
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    if args.process == "flow":
        write_flow_case(args.folder, read_grid(args.grid), not args.clean, args.unmetered, random)
    elif args.process == "filter":
        write_filter_case(args.folder, read_grid(args.grid), not args.clean, random)
    else:
        write_house_case(args.folder, not args.clean, random)
