"""Runs a method for all the nodes, and speaks with nfa on its behalf."""

from __future__ import annotations

import contextlib
import inspect
import os
import sys
import time
import traceback
from typing import Any, BinaryIO, Callable, Optional

from ._frames import Array, Frame, read_frame
from ._node import Heard, Node, Rounds

Method = Callable[[Node], Optional[Rounds]]

SECONDS_BETWEEN_SIGNS_OF_LIFE = 0.2
PIPE_BYTES = 1 << 20


def serve(method: Method) -> None:
    """Runs `method(node)` for each node, until the run ends. From here on `print` writes to program.log."""
    if sys.stdin.isatty():
        sys.exit(f'This is a node program. Start it with: nfa run SCENARIO --program "python3 {sys.argv[0]}"')
    with _take_over(0, "rb") as source, _take_over(1, "wb") as sink:
        with open(os.devnull) as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        sys.stdout.flush()
        sys.stdout = sys.stderr
        if "PYTHONBREAKPOINT" not in os.environ:
            sys.breakpointhook = lambda *_, **__: _debug(sink)
        converse(method, source, sink)


def converse(method: Method, source: BinaryIO, sink: BinaryIO) -> None:
    """Asks for batches in answer to the first event, and then answers each batch."""
    if not source.readline():
        return
    _say(sink, b'{"batches": 1}')
    nodes = Nodes(method)
    while batch := read_frame(source):
        events, arrays = batch
        spoke_at = time.monotonic()
        for event in events:
            nodes.answer(event, arrays)
            if time.monotonic() - spoke_at > SECONDS_BETWEEN_SIGNS_OF_LIFE:
                _say(sink, b"")
                spoke_at = time.monotonic()
        nodes.frame.write(sink)


class Nodes:
    """Each node's method, stopped at its latest exchange."""

    def __init__(self, method: Method) -> None:
        self.frame = Frame()
        self._method = method
        self._running: dict[str, tuple[Node, Rounds]] = {}
        self._failure: dict[str, Any] | None = None

    def answer(self, event: dict[str, Any], arrays: list[Array]) -> None:
        """The first exception ends the run, so no method is called after it."""
        try:
            self.frame.items.append(self._failure or self._step(event, arrays))
        except Exception as failure:
            text = _describe(failure)
            print(f"At node {event['node']!r}: {text}", file=sys.stderr)
            self.frame.items.append({"error": text})
            self._failure = {"skipped": True}

    def _step(self, event: dict[str, Any], arrays: list[Array]) -> dict[str, Any]:
        if "heard" in event:
            node, rounds = self._running[event["node"]]
            node.time = event["time"]
            heard = {name: arrays[place].copy() for name, place in zip(node._names, event["heard"]) if place >= 0}
            return _advance(node, rounds, heard)
        node = Node(event, arrays, self.frame)
        begun = self._method(node)
        if begun is not None and not inspect.isgenerator(begun):
            raise TypeError(f"the method returned a {type(begun).__name__}. It must yield exchanges, or return nothing")
        if begun is not None:
            self._running[node.name] = (node, begun)
        return _advance(node, begun, None)


def _advance(node: Node, rounds: Rounds | None, heard: Heard | None) -> dict[str, Any]:
    """Runs a method up to its next exchange, or to its end."""
    answer: dict[str, Any] = {}
    with contextlib.suppress(StopIteration):
        if rounds is not None:
            exchange = next(rounds) if heard is None else rounds.send(heard)
            if exchange is None or exchange is not node._asked:
                rounds.throw(TypeError("a method must yield what node.exchange() has just returned"))
            answer["exchange"], node._asked = exchange._fields, None
    if node._asked is not None:
        raise RuntimeError("the last exchange was not yielded. Write: heard = yield node.exchange(values)")
    if node._published:
        answer["estimate"], node._published = node._published, []
    return answer


def _describe(failure: Exception) -> str:
    """Its traceback, from the method's own frame on."""
    frames = failure.__traceback__
    while frames is not None and frames.tb_frame.f_code.co_filename == __file__:
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(failure), failure, frames)).rstrip()


def _take_over(descriptor: int, mode: str) -> BinaryIO:
    """A stream of our own on a pipe to nfa. A larger pipe saves time, where the system allows one."""
    own = os.dup(descriptor)
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError, AttributeError):
            fcntl.fcntl(own, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    stream: Any = os.fdopen(own, mode, buffering=1 << 18)
    return stream  # type: ignore[no-any-return]


def _say(sink: BinaryIO, line: bytes) -> None:
    sink.write(line + b"\n")
    sink.flush()


def _debug(sink: BinaryIO) -> None:
    """The standard streams belong to nfa, so the debugger uses the terminal itself. The deadline waits for it."""
    import pdb

    keyboard, screen = ("CONIN$", "CONOUT$") if os.name == "nt" else ("/dev/tty", "/dev/tty")
    try:
        debugger = pdb.Pdb(stdin=open(keyboard), stdout=open(screen, "w"))
    except OSError:
        print("breakpoint() was passed over, since there is no terminal.", file=sys.stderr)
        return
    _say(sink, b"paused")
    debugger.message("")
    debugger.set_trace(sys._getframe(2))
