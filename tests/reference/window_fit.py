"""The baseline for physical networks: each node smooths its signals and regresses on its neighbours' differences.

It prints the weights' error against truth.json or truth.csv for each width of the window.
"""
import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import fftconvolve

from model import Array

SWEEPS = 60  # Of the alternation between weights and capacities.


def smoothed(signals: pd.DataFrame, half_width: int) -> pd.DataFrame:
    window = (1 - (np.arange(-half_width, half_width + 1) / (half_width + 1)) ** 2) ** 3
    values = fftconvolve(signals.to_numpy(), window[:, None] / window.sum(), "valid", axes=0)
    return pd.DataFrame(values, columns=signals.columns)


def node_sums(node: str, neighbours: list[str], x: pd.DataFrame, u: pd.DataFrame, order: int, leak: bool) -> Array:
    """The Gram matrix of the differences and the derivative, with the node's own terms projected out."""
    own = x[node].to_numpy()
    speed, acceleration = (own[2:] - own[:-2]) / 2, np.diff(own, 2)
    shared = np.c_[x[neighbours].to_numpy()[1:-1] - own[1:-1, None], speed if order == 1 else acceleration]
    terms = [np.ones(len(speed)), *[own[1:-1]] * leak, *[speed] * (order == 2)]
    if node in u:
        terms.append(u[node].rolling(2).mean().to_numpy()[1:-1])  # A drive is held from one row to the next.
    local = np.array(terms).T
    rest: Array = shared - local @ np.linalg.lstsq(local, shared, rcond=None)[0]
    return rest.T @ rest


def solve(sums: dict[str, Array], at: dict[str, list[int]], count: int, capacities: dict[str, float]) -> Array:
    alone = {node: np.linalg.solve(m[:-1, :-1], m[:-1, -1]) for node, m in sums.items()}
    variance = {node: m[-1, -1] - m[-1, :-1] @ alone[node] for node, m in sums.items()}
    if capacities:
        gain = {node: 1 / capacities[node] for node in sums}
    else:  # Each node's own coefficients are its weights times its gain, which is linear in the logarithms.
        unit = np.eye(count + len(sums))
        design = [unit[edge] + unit[count + k] for k, node in enumerate(sums) for edge in at[node]]
        logs = np.linalg.lstsq(np.array(design), np.log(abs(np.concatenate(list(alone.values())))), rcond=None)[0]
        gain = dict(zip(sums, np.exp(logs[count:])))
    for _ in range(1 if capacities else SWEEPS):
        matrix, right = np.zeros((count, count)), np.zeros(count)
        for node, m in sums.items():
            matrix[np.ix_(at[node], at[node])] += gain[node] ** 2 * m[:-1, :-1] / variance[node]
            right[at[node]] += gain[node] * m[:-1, -1] / variance[node]
        weights = np.linalg.solve(matrix, right)
        for node, m in sums.items():
            near = weights[at[node]]
            gain[node] = near @ m[:-1, -1] / (near @ m[:-1, :-1] @ near)
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--order", type=int, choices=[1, 2], default=1, help="of the derivative")
    parser.add_argument("--boundary", nargs="*", default=[])
    parser.add_argument("--capacities", action="store_true", help="take them from capacities.csv")
    parser.add_argument("--leak", action="store_true")
    parser.add_argument("--step", type=float, default=1, help="the seconds between rows")
    args = parser.parse_args()

    case, push = args.case, args.case / "push.csv"
    is_made = (case / "truth.json").exists()
    edges = json.loads((case / "truth.json").read_text())["edges"] if is_made else pd.read_csv(case / "truth.csv")
    truth = pd.DataFrame(edges)
    series = pd.read_csv(case / "series.csv").select_dtypes("number")
    capacities = dict(pd.read_csv(case / "capacities.csv").values) if args.capacities else {}
    ends, true = list(zip(truth.source, truth.target)), truth.weight.to_numpy()
    at = {node: [e for e, pair in enumerate(ends) if node in pair] for node in series if node not in args.boundary}
    for half_width in (0, 2, 8, 32, 128):
        x = smoothed(series, half_width)
        u = smoothed(pd.read_csv(push), half_width) if push.exists() else pd.DataFrame()
        others = {node: [end for e in own for end in ends[e] if end != node] for node, own in at.items()}
        sums = {node: node_sums(node, others[node], x, u, args.order, args.leak) for node in at}
        weights = solve(sums, at, len(ends), capacities) / args.step**args.order
        error = np.linalg.norm(weights * (weights @ true) / (weights @ weights) - true) / np.linalg.norm(true)
        scale = f", {np.median(weights / true):.3g} times the truth" if capacities else ""
        print(f"{2 * half_width + 1} rows: weight error {error:.4f}{scale}")


if __name__ == "__main__":
    main()
