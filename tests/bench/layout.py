"""How good a map of Fashion-MNIST is, and how long it takes, beside umap-learn.

    python tests/bench/layout.py build/nearwalk

It needs umap-learn. Nearwalk's time is that of all of `nearwalk layout`, with no disk cache. The peer's is that of
fit_transform() with its defaults, on every core, after a run on a few of the rows has compiled it. Neither sees a
label. The maps of both are judged here, by scikit-learn.
"""

import gzip
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import umap
from numpy.typing import NDArray
from sklearn.neighbors import NearestNeighbors

FOLDER = Path("/usr/share/datasets/fashion-mnist")
IMAGES = FOLDER / "train-images-idx3-ubyte.gz"
AUDITED = 1000
# Below 4,096 rows umap-learn takes another path, and would leave the code for large sets uncompiled.
WARMING_ROWS = 4200

Rows = NDArray[np.float32]


def bytes_of(path: Path, header: int) -> NDArray[np.uint8]:
    return np.frombuffer(gzip.decompress(path.read_bytes()), np.uint8, offset=header)


def ten_nearest(rows: Rows, count: int) -> NDArray[np.int64]:
    """Of each of the first `count` rows, without itself."""
    found = NearestNeighbors(n_neighbors=11).fit(rows).kneighbors(rows[:count], return_distance=False)
    return np.array([near[near != row][:10] for row, near in enumerate(found)])


def map_by_nearwalk(program: str, surface: str) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "map.npy"
        subprocess.run([program, "layout", "--data", IMAGES, "--on", surface, "--disk-cache-mb", "0", "-o", path],
                       check=True, capture_output=True)
        places: Rows = np.load(path)
    return places


def processor_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def main() -> None:
    images = bytes_of(IMAGES, 16).reshape(-1, 784).astype(np.float32)
    labels = bytes_of(FOLDER / "train-labels-idx1-ubyte.gz", 8)
    truth = ten_nearest(images, AUDITED)
    umap.UMAP(n_epochs=11).fit_transform(images[:WARMING_ROWS])
    makers: dict[str, Callable[[], Rows]] = {
        f"umap-learn {umap.__version__}": lambda: umap.UMAP().fit_transform(images),
        "nearwalk, plane": partial(map_by_nearwalk, sys.argv[1], "plane"),
        "nearwalk, sphere": partial(map_by_nearwalk, sys.argv[1], "sphere"),
    }

    print(f"{'map':20} {'vote':>6} {'kept':>6} {'cpu s':>7} {'wall s':>7} {'cpu x':>6} {'wall x':>6}")
    costs = []
    for name, make in makers.items():
        processor, wall = processor_seconds(), time.perf_counter()
        places = make()
        processor, wall = processor_seconds() - processor, time.perf_counter() - wall
        costs.append((processor, wall))
        dots = ten_nearest(places, len(places))
        vote = np.mean(np.eye(10)[labels[dots]].sum(axis=1).argmax(axis=1) == labels)
        kept = np.mean([np.isin(truth[row], dots[row]).mean() for row in range(AUDITED)])
        print(f"{name:20} {vote:6.3f} {kept:6.3f} {processor:7.1f} {wall:7.1f} {processor / costs[0][0]:6.2f} "
              f"{wall / costs[0][1]:6.2f}", flush=True)


if __name__ == "__main__":
    main()
