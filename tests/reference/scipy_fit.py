"""The baseline a careful SciPy user would write: taps eliminated by least squares, L-BFGS-B on the
weights with the analytic gradient, and the order raised one step at a time."""
import argparse
import json
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from grade import edge_weights
from model import Array, Graph, read_case, write_model

EDGE_BLOCK = 256  # Keeps the gathered rows in cache.


class Objective:
    def __init__(self, graph: Graph, family: str, x: Array, y: Array, order: int) -> None:
        self.graph, self.family, self.y, self.order = graph, family, y, order
        self.energy = float((y**2).sum())
        self.powers = np.empty((order + 1, *x.shape))
        self.powers[0] = x
        self.taps = np.zeros(order + 1)

    def __call__(self, weights: Array) -> tuple[float, Array]:
        shift = self.graph.shift(self.family, weights)
        for k in range(self.order):
            self.powers[k + 1] = shift @ self.powers[k]
        design = self.powers.reshape(self.order + 1, -1)
        gram = design @ design.T
        norm = np.sqrt(gram.diagonal()) + 1e-300
        self.taps = np.linalg.lstsq(gram / np.outer(norm, norm), design @ self.y.ravel() / norm, rcond=None)[0] / norm
        residual = (self.taps @ design).reshape(self.y.shape) - self.y
        gradient, adjoint = np.zeros(len(weights)), self.taps[-1] * residual
        for k in range(self.order - 1, -1, -1):
            self.add_edge_products(gradient, adjoint, self.powers[k])
            if k:
                adjoint = shift @ adjoint + self.taps[k] * residual
        return float(np.vdot(residual, residual)) / self.energy, 2 * gradient / self.energy

    def add_edge_products(self, gradient: Array, a: Array, z: Array) -> None:
        for start in range(0, len(gradient), EDGE_BLOCK):
            block = slice(start, start + EDGE_BLOCK)
            i, j = self.graph.source[block], self.graph.target[block]
            if self.family == "laplacian":
                gradient[block] += np.einsum("et,et->e", a[i] - a[j], z[i] - z[j])
            else:
                gradient[block] += np.einsum("et,et->e", a[i], z[j]) + np.einsum("et,et->e", a[j], z[i])


def descend(objective: Objective, weights: Array, iterations: int, target: float = 0) -> Array:
    def until_target(point: Array) -> tuple[float, Array]:
        cost, gradient = objective(point)
        return cost, gradient * (cost > target)  # With no gradient left, L-BFGS-B stops.

    options = {"maxiter": iterations, "maxcor": 20, "ftol": 0, "gtol": 1e-14}
    bounds = [(0, None)] * len(weights)
    reached: Array = minimize(until_target, weights, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return reached


def fit(
    case: Path, out: Path, family: str, order: int, iterations: int, from_truth: bool = False, target: float = 0
) -> float:
    graph, x, y = read_case(case)
    if from_truth:
        weights = edge_weights(json.loads((case / "truth.json").read_text(encoding="utf-8")), graph)
    else:
        weights = np.ones(len(graph.source))
        for lower in range(1, order):
            weights = descend(Objective(graph, family, x, y, lower), weights, 30)
            weights /= weights.mean()
    objective = Objective(graph, family, x, y, order)
    weights = descend(objective, weights, iterations, target)
    cost = objective(weights)[0]
    write_model(out, graph, family, weights, objective.taps)
    return cost


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("model", type=Path)
    parser.add_argument("--shift", choices=["adjacency", "laplacian"], default="laplacian")
    parser.add_argument("--order", type=int, default=5)
    parser.add_argument("--iterations", type=int, default=300)
    parser.add_argument(
        "--from-truth", action="store_true", help="start at the true weights: the minimum to reach under noise"
    )
    parser.add_argument("--target-nmse", type=float, default=0, help="stop there, as nfa does with the same option")
    args = parser.parse_args()
    nmse = fit(args.case, args.model, args.shift, args.order, args.iterations, args.from_truth, args.target_nmse)
    print(json.dumps({"nmse": nmse}))
