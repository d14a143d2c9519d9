"""Scores the weights in an output folder, and their intervals, against a case's truth.json."""
import argparse
import csv
import json
from pathlib import Path

import numpy as np

from model import Json


def arcs(model: Json) -> dict[tuple[str, str], float]:
    """An undirected edge counts in both directions."""
    forward = {(e["source"], e["target"]): e["weight"] for e in model["edges"]}
    return forward if model["shift"] == "directed" else forward | {pair[::-1]: w for pair, w in forward.items()}


def grade_weights(case: Path, out: Path) -> dict[str, float]:
    truth, fitted = (
        arcs(json.loads(path.read_text(encoding="utf-8"))) for path in (case / "truth.json", out / "model.json")
    )
    true, weights = np.array(list(truth.values())), np.array([fitted[pair] for pair in truth])
    scale = (weights @ true) / (weights @ weights)
    result = {"weight_error": float(np.linalg.norm(scale * weights - true) / np.linalg.norm(true))}
    with open(out / "edges.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row.get("low")]
    if rows:
        # The truth is put on the model's scale: a mean magnitude of 1.
        target = np.array([truth[row["source"], row["target"]] for row in rows]) / np.abs(true).mean() * np.sign(scale)
        low, high = (np.array([float(row[key]) for row in rows]) for key in ("low", "high"))
        result |= {
            "coverage": float(((low <= target) & (target <= high)).mean()),
            "median_width": float(np.median(high - low)),
        }
    return result


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    print(json.dumps(grade_weights(args.case, args.out)))
