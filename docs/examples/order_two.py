"""y = h0 x + h1 S x + h2 S S x, by alternating between taps and weights (Natali, Coutino and Leus, 2020)."""

import numpy as np

import nfa


def order_two(node: nfa.Node) -> nfa.Rounds:
    def rows(heard: nfa.Heard, own: nfa.Array) -> nfa.Array:
        return np.reshape(list(heard.values()), (len(heard), *own.shape))

    def by_edge(own: nfa.Array, theirs: nfa.Array) -> nfa.Array:  # S v is the weights times this
        return own - theirs if node.shift == "laplacian" else theirs

    def slope(u: nfa.Array, us: nfa.Array, v: nfa.Array, vs: nfa.Array) -> nfa.Array:  # of u' S v, by each weight
        return np.asarray(((u - us) * (v - vs) if node.shift == "laplacian" else u * vs + us * v).sum(axis=1))

    x, degree, steps = node.x, len(node.neighbours), int(node.options.get("steps", 400))
    xs = rows((yield node.exchange(x)), x)
    shares = 1 / (1 + np.maximum(degree, rows((yield node.exchange(degree)), np.zeros(()))))
    weights, speed, size = np.ones(degree), np.zeros(degree), np.zeros(degree)
    tracked, gram = np.zeros((3, 4)), np.zeros((3, 4))
    for step in range(1, steps + 1):
        shifted = weights @ by_edge(x, xs)
        shifteds = rows((yield node.exchange(shifted)), x)
        powers = np.array([x, shifted, weights @ by_edge(shifted, shifteds)])

        # The taps are least squares over the whole network. Each node tracks the mean of its normal equations.
        gram, before = powers @ np.vstack([powers, node.y]).T, gram
        tracked = tracked + gram - before
        for _ in range(5):  # with one mixing, the taps lag too far behind the weights
            tracked = tracked + np.tensordot(shares, rows((yield node.exchange(tracked)), gram) - tracked, 1)
        used = 2 if step < 20 else 3  # order 1 has no local minima, so it goes first
        taps = np.append(np.linalg.lstsq(tracked[:used, :used], tracked[:used, 3], rcond=None)[0], 0)[:3]

        # The residual goes back through the shifts. Both ends of an edge get one gradient, and take one Adam step.
        residual = node.y - taps @ powers
        outer = taps[2] * residual
        outers = rows((yield node.exchange(outer)), x)
        inner = taps[1] * residual + weights @ by_edge(outer, outers)
        descent = slope(outer, outers, shifted, shifteds) + slope(inner, rows((yield node.exchange(inner)), x), x, xs)
        speed, size = 0.7 * speed + 0.3 * descent, 0.95 * size + 0.05 * descent**2
        weights = np.maximum(0, weights + 0.02 * (1 - step / steps) * speed / np.sqrt(size + 1e-300))
        node.publish(weights, taps, iteration=step)


nfa.serve(order_two)
