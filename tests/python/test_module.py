"""The module on its own. The test plays nfa's part, in frames."""

import contextlib
import io
import unittest
from typing import Any, Callable

import numpy as np

import nfa
from nfa._frames import Frame, read_frame
from nfa._serve import converse

START = {"node": "a", "time": 0, "neighbours": ["c", "b"], "order": 1, "shift": "laplacian", "seed": 5, "options": {}}


def play(method: Callable[[nfa.Node], Any], *rounds: list[Any]) -> list[Any]:
    """Starts one node, and gives it what its neighbours have sent in each round. Returns its answers and arrays."""
    source, sink, frame = io.BytesIO(), io.BytesIO(), Frame()
    source.write(b"{}\n")
    frame.items.append({**START, "x": frame.add([1, np.nan]), "y": frame.add([3, 4])})
    frame.write(source)
    for time, sent in enumerate(rounds, start=1):
        frame.items.append(
            {"node": "a", "time": time, "heard": [-1 if own is None else frame.add(own) for own in sent]}
        )
        frame.write(source)
    source.seek(0)
    with contextlib.redirect_stderr(io.StringIO()):
        converse(method, source, sink)
    sink.seek(0)
    assert sink.readline() == b'{"batches": 1}\n'
    answers = io.BytesIO(sink.read().lstrip(b"\n"))
    return [(items[0], arrays) for items, arrays in iter(lambda: read_frame(answers), None)]


class MethodTests(unittest.TestCase):
    def test_arrays_keep_their_shapes_and_the_order_of_the_neighbours(self) -> None:
        seen = []

        def method(node: nfa.Node) -> nfa.Rounds:
            seen.append((yield node.exchange(np.eye(2).T[::-1])))
            seen.append((yield node.exchange({"b": 7, "c": [8, 9]}, on_loss="skip", bits=3)))
            seen[0]["b"] += node.time

        (_, first), (second, each), (last, _) = play(method, [np.ones((1, 3)), 2.5], [None, []])
        self.assertEqual([[0, 1], [1, 0]], first[0].tolist())
        self.assertEqual({"on_loss": "skip", "each": [0, 1], "bits": 3}, second["exchange"])
        self.assertEqual([[8, 9], 7], [array.tolist() for array in each])
        self.assertEqual([("c", [[1, 1, 1]]), ("b", 4.5)], [(j, own.tolist()) for j, own in seen[0].items()])
        self.assertEqual(["b"], list(seen[1]))
        self.assertEqual({}, last)

    def test_what_is_published_is_copied_at_once(self) -> None:
        def method(node: nfa.Node) -> None:
            node.publish(weights=[0.5, 2], vector=node.y, metrics={"gap": np.float32(1)}, iteration=3)
            node.y[:] = 0

        [(answer, arrays)] = play(method)
        expected = {"weights": {"c": 0.5, "b": 2}, "vector": 0, "metrics": {"gap": 1}, "iteration": 3}
        self.assertEqual([expected], answer["estimate"])
        self.assertEqual([3, 4], arrays[0].tolist())

    def test_the_random_numbers_follow_from_the_seed(self) -> None:
        [(_, arrays)] = play(lambda node: node.publish(vector=node.random.random(2)))
        self.assertEqual(np.random.default_rng(5).random(2).tolist(), arrays[0].tolist())

    def test_a_traceback_begins_in_the_method(self) -> None:
        def method(node: nfa.Node) -> nfa.Rounds:
            (yield node.exchange(1))["nobody"]

        lines = play(method, [1, 1])[1][0]["error"].splitlines()
        self.assertIn("test_module.py", lines[1])
        self.assertEqual("KeyError: 'nobody'", lines[-1])

    def test_each_misuse_is_named(self) -> None:
        misuses: dict[str, Callable[[nfa.Node], Any]] = {
            "was not yielded": lambda node: [node.exchange(1), None][1],
            "must yield what": lambda node: (yield node.x),
            "but the neighbours are": lambda node: (yield node.exchange({"b": 1})),
            "only real numbers": lambda node: (yield node.exchange(1j)),
            "only finite numbers": lambda node: node.publish(metrics={"gap": node.x[1]}),
            "3 weights for 2": lambda node: node.publish(weights=[1, 2, 3]),
        }
        for words, method in misuses.items():
            with self.subTest(words):
                self.assertIn(words, play(method)[0][0]["error"])
