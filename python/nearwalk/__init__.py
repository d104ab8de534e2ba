"""Measure, explain, tune and draw a graph index, by way of the `nearwalk` program on the PATH.

The first argument of each function is a path, a NumPy array of vectors, or a live index of hnswlib, faiss, USearch or
Voyager. Without one, the points are generated. Keywords are the program's flags, with underscores for dashes; where a
flag takes a file, an array will do.
"""

from __future__ import annotations

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from ._figure import Figure
from ._program import InputError, NearwalkError, NearwalkWarning, ProgramNotFound, run

__all__ = ["evaluate", "trace", "explain", "tune", "figure", "show"]
__all__ += ["Figure", "InputError", "NearwalkError", "NearwalkWarning", "ProgramNotFound"]


def evaluate(index: object = None, queries: object = None, **flags: object) -> dict[str, Any]:
    """Recall and cost over many searches."""
    return dict(json.loads(run(["eval"], index, {"queries": queries, **flags})))


def trace(index: object = None, queries: object = None, **flags: object) -> dict[str, Any]:
    """One search, step by step."""
    return dict(json.loads(run(["trace"], index, {"queries": queries, **flags})))


def explain(index: object = None, queries: object = None, **flags: object) -> dict[str, Any]:
    """Where the recall goes, and why a search missed. With `expect=ID`, why that point is not returned."""
    return dict(json.loads(run(["explain"], index, {"queries": queries, **flags})))


def tune(index: object = None, queries: object = None, *, recall: float, **flags: object) -> dict[str, Any]:
    """The cheapest settings that reach a recall, with the line that sets them in the index's library."""
    return dict(json.loads(run(["tune"], index, {"queries": queries, "recall": recall, **flags})))


def figure(
    index: object = None, queries: object = None, *, output: str | os.PathLike[str] | None = None, **flags: object
) -> Figure:
    """Draws a search, which a notebook displays. `output` names a file to keep it in, and so its format."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(output or Path(folder, "figure.png"))
        run(["figure"], index, {"queries": queries, "output": path, **flags})
        return Figure(path.read_bytes(), path.suffix.lower(), path if output else None)


def show(index: object = None, queries: object = None, **flags: object) -> Figure | None:
    """In a notebook, gives a page that plays the search. Elsewhere it opens the workbench, until that is closed."""
    if "ipykernel" in sys.modules:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "search.html")
            run(["figure"], index, {"queries": queries, "output": path, "embed_scene": False, **flags})
            return Figure(path.read_bytes(), ".html")
    run([], index, {"queries": queries, **flags})
    return None
