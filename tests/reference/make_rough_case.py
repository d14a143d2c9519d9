"""Writes a case as make_case.py does, with the flaws of real measurements or from a process beyond the paper's."""
import argparse
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from make_case import sensor_graph
from model import Array, Graph, apply_filter, write_signals

PROCESSES = ["laplacian", "adjacency", "directed", "random-walk", "flow", "smoothing"]


@dataclass
class Flaws:
    """They are drawn last, so one seed gives the same clean data with and without them."""

    snr_db: float | None = None
    uneven: bool = False  # Each node has its own noise level.
    missing: float = 0  # The share of the cells of X and of Y.
    outliers: float = 0  # The share of the cells of Y, each off by about 20 deviations.
    bias: bool = False  # Each output sensor has a constant error.


def respond(
    process: str, graph: Graph, weights: Array, taps: Array, x: Array, rng: np.random.Generator
) -> tuple[Array, str, Iterable[tuple[int, int, float]]]:
    """The outputs, the family of the truth, and its edges as (source, target, weight)."""
    n = len(graph.names)
    if process in ("directed", "random-walk"):
        source, target, both = (
            np.r_[graph.source, graph.target],
            np.r_[graph.target, graph.source],
            np.r_[weights, weights],
        )
        both = (
            both * rng.uniform(0.2, 1.8, len(both))
            if process == "directed"
            else both / np.bincount(target, both)[target]
        )
        return (
            apply_filter(sp.csr_matrix((both, (target, source)), shape=(n, n)), taps, x),
            "directed",
            zip(source, target, both),
        )
    edges = zip(graph.source, graph.target, weights)
    if process in ("laplacian", "adjacency"):
        return apply_filter(graph.shift(process, weights), taps, x), process, edges
    laplacian = graph.shift("laplacian", weights).toarray()
    system = laplacian if process == "flow" else np.eye(n) + 5 * laplacian
    return np.linalg.pinv(system, hermitian=True, rcond=1e-12) @ x, "laplacian", edges


def write_rough_case(
    folder: Path,
    graph: Graph,
    weights: Array,
    process: str,
    samples: int,
    order: int,
    flaws: Flaws,
    rng: np.random.Generator,
) -> None:
    x = rng.standard_normal((len(graph.names), samples))
    if process == "flow":
        x -= x.mean(0)  # Injections balance.
    y, family, edges = respond(process, graph, weights, 3 * rng.standard_normal(order + 1), x, rng)
    size, noise, levels = y.std(), rng.standard_normal(y.shape), np.exp(0.7 * rng.standard_normal((len(y), 1)))
    if flaws.snr_db is not None:
        y += noise * size * 10 ** (-flaws.snr_db / 20) * (levels if flaws.uneven else 1)
    y += (rng.random(y.shape) < flaws.outliers) * 20 * size * rng.standard_normal(y.shape)
    y += flaws.bias * size * rng.standard_normal((len(y), 1))
    for signals in (x, y):
        signals[rng.random(y.shape) < flaws.missing] = np.nan

    folder.mkdir(parents=True, exist_ok=True)
    names = graph.names
    rows = "".join(f"{names[i]},{names[j]}\n" for i, j in zip(graph.source, graph.target))
    (folder / "edges.csv").write_text("source,target\n" + rows, encoding="utf-8")
    write_signals(folder / "x.csv", names, x)
    write_signals(folder / "y.csv", names, y)
    truth = [{"source": names[i], "target": names[j], "weight": float(w)} for i, j, w in edges]
    (folder / "truth.json").write_text(json.dumps({"shift": family, "nodes": names, "edges": truth}), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--process", choices=PROCESSES, default="laplacian", help="flow is L y = x; smoothing is (I + 5 L) y = x"
    )
    parser.add_argument("--nodes", type=int, default=30)
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--order", type=int, default=3)
    parser.add_argument("--snr-db", type=float)
    parser.add_argument("--uneven", action="store_true")
    parser.add_argument("--missing", type=float, default=0)
    parser.add_argument("--outliers", type=float, default=0)
    parser.add_argument("--bias", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    asked = Flaws(args.snr_db, args.uneven, args.missing, args.outliers, args.bias)
    write_rough_case(
        args.folder, *sensor_graph(args.nodes, random), args.process, args.samples, args.order, asked, random
    )
