"""Turns Python's values into flags and files, and runs the program."""

from __future__ import annotations

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

ARRAY_FLAGS = {"data", "queries", "truth", "layout"}
LIST_FLAGS = {"labels", "query-labels", "class-names"}


class NearwalkError(RuntimeError):
    """The program failed while it worked. The message is its own."""


class InputError(NearwalkError, ValueError):
    """A file or a flag was refused."""


class ProgramNotFound(NearwalkError, FileNotFoundError):
    """There is no `nearwalk` on the PATH."""


class NearwalkWarning(UserWarning):
    """The program had to guess, or doubts a result."""


def find_program() -> str:
    program = shutil.which("nearwalk")
    if program is None:
        raise ProgramNotFound(
            "The nearwalk executable is not on the PATH, and this package only drives it. Build it with ./run in "
            "Nearwalk's checkout and add the folder build to the PATH, or install it with cmake --install build."
        )
    return program


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def saved_array(values: Any, path: Path) -> Path:
    import numpy

    numpy.save(path, numpy.atleast_2d(values), allow_pickle=False)
    return path


def saved_table(rows: Iterable[Iterable[object]], path: Path) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def flags_of_index(index: Any, folder: Path) -> dict[str, object]:
    """Saves a live index, with what its file would not say."""
    libraries = {kind.__module__.split(".")[0] for kind in type(index).__mro__}
    path = str(folder / "index")
    if "hnswlib" in libraries:
        index.save_index(path)
        return {"index": path, "beam": index.ef, "metric": "angular" if index.space == "cosine" else index.space}
    if "faiss" in libraries:
        faiss = sys.modules["faiss"]
        faiss.write_index(index, path)
        version = [int(part) for part in faiss.__version__.split(".")[:3] if part.isdigit()]
        return {"index": path, "faiss-version": "later" if version > [1, 7, 3] else "1.7.3"}
    if libraries & {"usearch", "voyager", "voyager_ext"}:
        index.save(path)
        return {"index": path, "beam": index.expansion_search if "usearch" in libraries else index.ef}
    if hasattr(index, "__array__") or isinstance(index, (list, tuple)):
        return {"data": index}
    raise TypeError(f"Give a path, an array, or an index of hnswlib, faiss, USearch or Voyager, not {type(index)}.")


def words_of_flag(name: str, value: Any, folder: Path) -> list[str]:
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if value is None:
        return []
    if isinstance(value, bool) and name in {"caption", "trim", "embed-scene", "header"}:
        value = "yes" if value else "no"
    if isinstance(value, bool):
        return [f"--{name}"] if value else [] if name == "graph-report" else [f"--no-{name}"]
    if is_path(value):
        value = os.fspath(value)
    elif name in ARRAY_FLAGS:
        value = saved_array(value, folder / f"{name}.npy")
    elif name in LIST_FLAGS:
        value = saved_table([["label"], *([one] for one in value)], folder / f"{name}.csv")
    elif name == "allow":
        (folder / "allow.txt").write_text("".join(f"{one}\n" for one in value), encoding="utf-8")
        value = folder / "allow.txt"
    elif name == "attributes":
        value = saved_table([list(value), *zip(*(value[column] for column in value))], folder / "attributes.csv")
    elif name == "ids":
        value = saved_table(value.items(), folder / "ids.csv")
    elif name == "compare" and isinstance(value, (list, tuple)):
        return [f"--compare={one}" for one in value]
    elif isinstance(value, Iterable):
        value = ",".join(str(one) for one in value)
    return [f"--{name}", ""] if value == "" else [f"--{name}={value}"]


def run(command: list[str], index: object, keywords: Mapping[str, object]) -> str:
    """Gives what the program prints. Its warnings become Python's, and its failure an exception."""
    program = find_program()
    flags = {name.replace("_", "-"): value for name, value in keywords.items() if value is not None}
    with tempfile.TemporaryDirectory(prefix="nearwalk-") as name:
        folder = Path(name)
        if index is not None:
            flags = {**({"index": index} if is_path(index) else flags_of_index(index, folder)), **flags}
        words = [word for flag, value in flags.items() for word in words_of_flag(flag, value, folder)]
        if command == ["figure"] and any(folder.iterdir()):
            words.append("--no-scene")  # It would name files that are about to go.

        def call(arguments: list[str]) -> subprocess.CompletedProcess[str]:
            line = [program, *command, *arguments]
            return subprocess.run(line, capture_output=True, encoding="utf-8", errors="replace")

        done = call(words)
        if is_path(index) and "data" not in flags and done.returncode == 2 and "opened with --data" in done.stderr:
            done = call([words[0].replace("--index=", "--data=", 1), *words[1:]])
    for line in done.stderr.splitlines():
        if line.startswith("warning: "):
            warnings.warn(line.removeprefix("warning: "), NearwalkWarning, stacklevel=3)
    if done.returncode == 0:
        return done.stdout
    message = ("\n" + done.stderr).partition("\nnearwalk: ")[2].strip() or done.stderr.strip()
    raise InputError(message) if done.returncode == 2 else NearwalkError(message or f"Exit status {done.returncode}.")
