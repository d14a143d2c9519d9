"""EXTRA (Shi, Ling, Wu and Yin, 2015): all nodes fit one line y = a + b x to all their samples."""

import numpy as np

import nfa


def extra(node: nfa.Node) -> nfa.Rounds:
    degree = len(node.neighbours)
    degrees = yield node.exchange(degree)
    share = {j: 1 / (1 + max(degree, float(theirs))) for j, theirs in degrees.items()}
    rows = np.column_stack([np.ones_like(node.x), node.x])
    rate = float(node.options.get("rate", 0.3))

    # The paper's recursion, summed: a gradient step, corrected by all the disagreement so far.
    line, correction = np.zeros(2), np.zeros(2)
    for step in range(1, int(node.options.get("steps", 400)) + 1):
        heard = yield node.exchange(line)
        pull = sum(share[j] * (theirs - line) for j, theirs in heard.items())
        gradient = rows.T @ (rows @ line - node.y) / len(node.y)
        line = line + pull - rate * gradient + correction
        correction = correction + pull / 2
        node.publish(vector=line, metrics={"pull": float(np.linalg.norm(pull))}, iteration=step)


nfa.serve(extra)
