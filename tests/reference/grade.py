"""Scores a model.json against a case written by make_case.py, trusting none of the model's own figures."""
import argparse
import json
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from scipy.stats import spearmanr

from model import Array, Graph, Json, apply_filter, nmse, read_case


def edge_weights(model: Json, graph: Graph) -> Array:
    by_pair = {frozenset((e["source"], e["target"])): e["weight"] for e in model["edges"]}
    pairs = [frozenset((graph.names[i], graph.names[j])) for i, j in zip(graph.source, graph.target)]
    if set(by_pair) != set(pairs):
        raise ValueError("the model's edges are not the graph's edges")
    return np.array([by_pair[pair] for pair in pairs], dtype=float)


def per_node(model: Json, key: str, graph: Graph) -> Array:
    by_name = dict(zip(model["nodes"], model.get(key) or []))
    return np.array([by_name.get(name, 0.0) for name in graph.names])


def grade(case: Path, model_path: Path) -> dict[str, float]:
    graph, x, y = read_case(case)
    model = json.loads(model_path.read_text(encoding="utf-8"))
    weights = edge_weights(model, graph)
    truth = edge_weights(json.loads((case / "truth.json").read_text(encoding="utf-8")), graph)
    shift = graph.shift(model["shift"], weights) + sp.diags(per_node(model, "diagonal", graph))
    offsets = per_node(model, "offsets", graph)[:, None]
    predicted = offsets + apply_filter(shift, np.array(model["taps"]), x - offsets)
    scaled = weights * (weights @ truth) / (weights @ weights)
    return {
        "nmse": nmse(predicted, y),
        "spearman": float(spearmanr(weights, truth)[0]),
        "weight_error": float(np.linalg.norm(scaled - truth) / np.linalg.norm(truth)),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("model", type=Path)
    args = parser.parse_args()
    print(json.dumps(grade(args.case, args.model)))
