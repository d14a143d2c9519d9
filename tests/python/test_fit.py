"""nfa.fit, with the command that NFA names."""

import unittest
from typing import Any

import numpy as np
import pandas as pd

import nfa

SHIFT = np.diag([0.5, 1.0, 1.5], 1) + np.diag([0.5, 1.0, 1.5], -1)
X = np.random.default_rng(0).standard_normal((60, 4))
Y = X + 0.3 * X @ SHIFT


def weights_of(graph: Any, x: Any, y: Any) -> dict[frozenset[Any], float]:
    edges = nfa.fit(graph, x, y, order=1, shift="adjacency", checks=False, engine="direct").edges
    return {frozenset((edge.source, edge.target)): round(edge.weight, 6) for edge in edges.itertuples()}


def chain(a: Any, b: Any, c: Any, d: Any) -> dict[frozenset[Any], float]:
    return {frozenset((a, b)): 0.5, frozenset((b, c)): 1.0, frozenset((c, d)): 1.5}


class FitTests(unittest.TestCase):
    def test_arrays(self) -> None:
        self.assertEqual(chain(0, 1, 2, 3), weights_of(SHIFT != 0, X, Y))

    def test_data_frames_are_matched_by_name(self) -> None:
        names = ["NA", "-b", "c, d", "007"]
        pairs = pd.DataFrame({"target": names[1:], "source": names[:-1]})
        x, y = pd.DataFrame(X, columns=names), pd.DataFrame(Y, columns=names)[names[::-1]]
        self.assertEqual(chain(*names), weights_of(pairs, x, y))

    def test_a_graph_gives_arrays_the_order_of_its_nodes(self) -> None:
        try:
            import networkx
        except ImportError:
            self.skipTest("Needs NetworkX.")
        self.assertEqual(chain(9, 3, (1, 2), 5), weights_of(networkx.path_graph([9, 3, (1, 2), 5]), X, Y))

    def test_a_refusal_keeps_its_words(self) -> None:
        with self.assertRaisesRegex(nfa.FitError, "--order"):
            nfa.fit(SHIFT, X, Y, order="many")
