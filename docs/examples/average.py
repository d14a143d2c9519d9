"""Average consensus with Metropolis weights (Xiao, Boyd and Lall, 2005)."""

import nfa


def average(node: nfa.Node) -> nfa.Rounds:
    degree = len(node.neighbours)
    degrees = yield node.exchange(degree)
    share = {j: 1 / (1 + max(degree, float(theirs))) for j, theirs in degrees.items()}

    value = node.x[:3]
    for step in range(1, int(node.options.get("steps", 300)) + 1):
        heard = yield node.exchange(value)
        mixed = value + sum(share[j] * (theirs - value) for j, theirs in heard.items())
        change, value = abs(mixed - value).max(), mixed
        node.publish(vector=value, metrics={"change": change}, iteration=step)


nfa.serve(average)
