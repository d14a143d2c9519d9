"""Writes a steady past (x.csv, y.csv) and a stream after it (stream-x.csv, stream-y.csv) in which something changes.

change.json says what and from which row of the stream, counted from 1. truth.json has the weights at the stream's end.
"""
import argparse
import json
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import connected_components

from make_case import sensor_graph
from make_measured_case import Grid, angles, metered, read_grid, write
from model import Array, Graph, Json, apply_filter, write_signals

CHANGES = ["none", "cut", "halved", "drift", "stuck"]
PAST = 1000
DRIFT = 0.3  # Each weight's logarithm wanders this far over the stream.
DRIFT_ROWS = 20


def write_stream(folder: Path, graph: Graph, weights: Array, x: Array, y: Array, past: int, change: Json) -> None:
    write(folder, graph, "laplacian", list(zip(graph.source, graph.target, weights)), x=x[:, :past], y=y[:, :past])
    write_signals(folder / "stream-x.csv", graph.names, x[:, past:])
    write_signals(folder / "stream-y.csv", graph.names, y[:, past:])
    (folder / "change.json").write_text(json.dumps(change), encoding="utf-8")


def ends_of(graph: Graph, edge: int) -> dict[str, str]:
    return {"source": graph.names[graph.source[edge]], "target": graph.names[graph.target[edge]]}


def write_changing_case(
    folder: Path, kind: str, family: str, nodes: int, order: int, rows: int, rng: np.random.Generator
) -> None:
    """The paper's model at 30 dB.

    A sudden change comes in the stream's third quarter, to an edge of at least the median weight.
    """
    graph, weights = sensor_graph(nodes, rng)
    taps, x = 3 * rng.standard_normal(order + 1), rng.standard_normal((nodes, PAST + rows))
    y = apply_filter(graph.shift(family, weights), taps, x)
    noise = y.std() * 10**-1.5 * rng.standard_normal(y.shape)
    first = PAST + int(rng.integers(rows // 2, 3 * rows // 4))
    change: Json = {"kind": kind, "row": first - PAST + 1}
    if kind in ("cut", "halved"):
        edge = rng.choice(np.flatnonzero(weights >= np.median(weights)))
        weights[edge] *= 0 if kind == "cut" else 0.5
        y[:, first:] = apply_filter(graph.shift(family, weights), taps, x[:, first:])
        change |= ends_of(graph, edge)
    if kind == "drift":
        change["row"] = 1
        for start in range(PAST, PAST + rows, DRIFT_ROWS):
            weights = weights * np.exp(DRIFT * np.sqrt(DRIFT_ROWS / rows) * rng.standard_normal(len(weights)))
            y[:, start : start + DRIFT_ROWS] = apply_filter(
                graph.shift(family, weights), taps, x[:, start : start + DRIFT_ROWS]
            )
    y += noise
    if kind == "stuck":
        node = rng.integers(nodes)
        y[node, first:] = y[node, first - 1]
        change["source"] = graph.names[node]
    write_stream(folder, graph, weights, x, y, PAST, change)


def write_outage_case(folder: Path, grid: Grid, rng: np.random.Generator) -> None:
    """Metered power flow, whose first half is the past.

    A line with at least the median flow trips, and the grid stays whole.
    """
    graph, weights, x = grid
    past, y = x.shape[1] // 2, angles(graph, weights, x)
    first = past + int(rng.integers(past // 2, 3 * past // 4))
    flows = np.abs(weights * (y[graph.source, first] - y[graph.target, first]))
    for edge in rng.permutation(np.flatnonzero(flows >= np.median(flows))):
        after = weights * (np.arange(len(weights)) != edge)
        if connected_components(graph.shift("adjacency", after) > 0)[0] == 1:
            break
    y[:, first:] = angles(graph, after, x[:, first:])
    write_stream(
        folder, graph, after, *metered(x, y, rng), past, {"kind": "cut", "row": first - past + 1} | ends_of(graph, edge)
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--change", choices=CHANGES, default="cut")
    parser.add_argument("--grid", help="a line outage on this grid, in place of a filter")
    parser.add_argument("--shift", choices=["adjacency", "laplacian"], default="laplacian")
    parser.add_argument("--nodes", type=int, default=60)
    parser.add_argument("--order", type=int, default=2)
    parser.add_argument("--rows", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    if args.grid:
        write_outage_case(args.folder, read_grid(args.grid), random)
    else:
        write_changing_case(args.folder, args.change, args.shift, args.nodes, args.order, args.rows, random)
