"""The benchmark's method: in each step 500 numbers for each neighbour, and then a few for all."""

import numpy as np

import nfa


def heavy(node: nfa.Node) -> nfa.Rounds:
    value = np.resize(node.x, 500)
    duals = {j: np.zeros(500) for j in node.neighbours}
    for step in range(1, int(node.options.get("steps", 30)) + 1):
        heard = yield node.exchange({j: value + dual for j, dual in duals.items()})
        for j, theirs in heard.items():
            duals[j] += 0.1 * (value - (value + duals[j] + theirs) / 2)
        value = (value + sum(heard.values())) / (1 + len(heard))
        means = yield node.exchange(value[:4])
        node.publish(vector=value[:4], metrics={"spread": float(np.ptp(list(means.values())))}, iteration=step)


nfa.serve(heavy)
