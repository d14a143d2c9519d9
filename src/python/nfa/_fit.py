"""`nfa fit` for notebooks: it writes the data to files, runs the command, and reads the result."""

from __future__ import annotations

import csv
import json
import os
import shutil
import subprocess
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterable, Mapping

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


class FitError(RuntimeError):
    """The command has failed. The text is its own."""


@dataclass(frozen=True)
class Fit:
    """`edges` has the columns of edges.csv, and `summary` is summary.json."""

    edges: pd.DataFrame
    summary: dict[str, Any]


def fit(graph: Any, x: Any, y: Any = None, **options: Any) -> Fit:
    """Finds the edge weights and the filter's taps. It needs pandas, and the command nfa on the path or in $NFA.

    `graph` is a NetworkX graph, a square matrix, or a table of pairs. `x` and `y` are arrays or data frames, with a
    row for each sample and a column for each node. Without `y`, `x` is a series. Each option is a flag of the
    command, such as `max_iterations=20`. With `out=FOLDER` its files are kept.
    """
    import pandas as pd

    nodes = _nodes_of(graph, x)
    labels = {str(node): node for node in nodes}
    if len(labels) < len(nodes):
        raise ValueError("two nodes have the same name")
    if hasattr(x, "columns") and hasattr(y, "columns") and not x.index.equals(y.index):
        raise ValueError("x and y have different rows. Give them the same index")

    with tempfile.TemporaryDirectory(prefix="nfa-") as scratch:
        out = Path(options.pop("out", Path(scratch, "out")))
        files = {"graph": _write(Path(scratch, "graph.csv"), ["source", "target"], _edges_of(graph, nodes))}
        for name, signals in ({"series": x} if y is None else {"x": x, "y": y}).items():
            files[name] = _write_signals(Path(scratch, f"{name}.csv"), signals, nodes)
        summary = _run({**files, "out": out, **options})
        edges = pd.read_csv(out / "edges.csv", converters={"source": str, "target": str})

    # A name that a spreadsheet would run as a formula comes back behind an apostrophe.
    for end in ("source", "target"):
        edges[end] = [labels[name if name in labels else name[1:]] for name in edges[end]]
    for warning in summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return Fit(edges, summary)


def _nodes_of(graph: Any, x: Any) -> list[Any]:
    """In the order of the columns of any signals that do not name them."""
    if hasattr(x, "columns"):
        return list(x.columns)
    if hasattr(graph, "nodes"):
        return list(graph.nodes)
    return list(graph.columns) if _is_labelled_matrix(graph) else list(range(np.shape(x)[-1]))


def _is_labelled_matrix(graph: Any) -> bool:
    return hasattr(graph, "columns") and list(graph.columns) == list(graph.index)


def _edges_of(graph: Any, nodes: list[Any]) -> Iterable[Any]:
    if hasattr(graph, "nodes"):
        return list(graph.edges())
    if {"source", "target"} <= set(getattr(graph, "columns", [])):
        return zip(graph["source"], graph["target"])
    table = np.asarray(graph.toarray() if hasattr(graph, "toarray") else graph)
    if table.shape == (len(nodes), len(nodes)):
        names = list(graph.columns) if _is_labelled_matrix(graph) else nodes
        linked = np.triu((table != 0) | (table.T != 0), 1)
        return [(names[a], names[b]) for a, b in np.argwhere(linked)]
    if table.ndim == 2 and table.shape[1] == 2:
        return list(table.tolist())
    raise ValueError(f"the graph has the shape {table.shape}: neither pairs, nor a matrix for {len(nodes)} nodes")


def _write_signals(path: Path, signals: Any, nodes: list[Any]) -> Path:
    names = list(signals.columns) if hasattr(signals, "columns") else nodes
    values = np.asarray(signals, dtype=float)
    if values.ndim != 2 or values.shape[1] != len(names):
        raise ValueError(f"{path.stem} has the shape {values.shape}, but needs a column for each of {len(names)} nodes")
    return _write(path, names, (row.tolist() for row in values))


def _write(path: Path, header: list[Any], rows: Iterable[Any]) -> Path:
    with open(path, "w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(header)
        table.writerows(rows)
    return path


def _run(options: Mapping[str, Any]) -> dict[str, Any]:
    program = os.environ.get("NFA") or shutil.which("nfa")
    if program is None:
        raise FitError("the command nfa is not on the path. Install it, or set NFA to where it is")
    flags = [flag for name, value in options.items() for flag in _flags(name, value)]
    done = subprocess.run([program, "fit", "--json", "--quiet", *flags], capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise FitError(done.stderr.strip())
    summary: dict[str, Any] = json.loads(done.stdout)
    return summary


def _flags(name: str, value: Any) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    if value is None or (name in ("force", "resume") and not value):
        return []
    if name in ("force", "resume"):
        return [flag]
    if isinstance(value, Mapping):
        return [f"{flag}={key}={item}" for key, item in value.items()]
    if isinstance(value, (list, tuple)):
        return [flag, ",".join(map(str, value))]
    return [flag, ("yes" if value else "no") if isinstance(value, bool) else str(value)]
