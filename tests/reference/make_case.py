"""Writes one instance of the paper's experiment: edges.csv, x.csv, y.csv and truth.json."""
import argparse
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from model import Array, Graph, apply_filter, write_model, write_signals

NEIGHBOURS = 6


def sensor_graph(nodes: int, rng: np.random.Generator) -> tuple[Graph, Array]:
    """GSPBox's default sensor graph, drawn again until it is connected."""
    while True:
        points = rng.random((nodes, 2))
        distance, nearest = cKDTree(points).query(points, NEIGHBOURS + 1)
        kernel = np.exp(-((distance[:, 1:] / distance.mean()) ** 2)).ravel()
        rows = np.repeat(np.arange(nodes), NEIGHBOURS)
        directed = sp.csr_matrix((kernel, (rows, nearest[:, 1:].ravel())), shape=(nodes, nodes))
        upper = sp.triu((directed + directed.T) / 2, 1).tocoo()
        if connected_components(upper, directed=False)[0] == 1:
            return Graph([f"n{i}" for i in range(nodes)], upper.row, upper.col), upper.data


def write_case(
    folder: Path,
    graph: Graph,
    weights: Array,
    family: str,
    samples: int,
    order: int,
    snr_db: float | None,
    rng: np.random.Generator,
) -> None:
    x = rng.standard_normal((len(graph.names), samples))
    taps = 3 * rng.standard_normal(order + 1)
    y = apply_filter(graph.shift(family, weights), taps, x)
    if snr_db is not None:
        y += rng.standard_normal(y.shape) * np.sqrt((y**2).mean() * 10 ** (-snr_db / 10))
    folder.mkdir(parents=True, exist_ok=True)
    rows = "".join(f"{graph.names[i]},{graph.names[j]}\n" for i, j in zip(graph.source, graph.target))
    (folder / "edges.csv").write_text("source,target\n" + rows, encoding="utf-8")
    write_signals(folder / "x.csv", graph.names, x)
    write_signals(folder / "y.csv", graph.names, y)
    write_model(folder / "truth.json", graph, family, weights, taps)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--shift", choices=["adjacency", "laplacian"], default="laplacian")
    parser.add_argument("--nodes", type=int, default=30)
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--order", type=int, default=5)
    parser.add_argument("--snr-db", type=float)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    write_case(
        args.folder, *sensor_graph(args.nodes, random), args.shift, args.samples, args.order, args.snr_db, random
    )
