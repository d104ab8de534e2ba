"""How long Parquet, Arrow and safetensors files take to load, beside the libraries that write them.

    python tests/bench/containers.py build/nearwalk [NAME...]

It needs numpy, pyarrow and safetensors. Nearwalk's time is that of all of `nearwalk info`; the peer's is that of its
calls alone, up to one NumPy array of floats, in a fresh process too. They take turns, on files in the page cache, and
the best of three counts.
"""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import safetensors.numpy

ROWS = 1_000_000
DIM = 128
ROUNDS = 3


def table(dtype: str, fixed: bool = False) -> pa.Table:
    values = pa.array(np.random.default_rng(1).standard_normal(ROWS * DIM, np.float32).astype(dtype))
    offsets = np.arange(ROWS + 1, dtype=np.int32) * DIM
    lists = pa.FixedSizeListArray.from_arrays(values, DIM) if fixed else pa.ListArray.from_arrays(offsets, values)
    return pa.table({"id": np.arange(ROWS), "title": [f"doc {row}" for row in range(ROWS)], "embedding": lists})


def write_parquet(path: Path, dtype: str = "f4", fixed: bool = False, **options: Any) -> None:
    pq.write_table(table(dtype, fixed), path, **options)


def write_arrow(path: Path, compression: str | None) -> None:
    data = table("f4", fixed=True)
    with pa.ipc.new_file(str(path), data.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write_table(data, max_chunksize=65_536)


def write_safetensors(path: Path) -> None:
    safetensors.numpy.save_file({"x": np.random.default_rng(1).standard_normal((ROWS, DIM), np.float32)}, path)


CASES: dict[str, Callable[[Path], None]] = {
    "snappy.parquet": write_parquet,
    "plain.parquet": partial(write_parquet, fixed=True, compression="none", use_dictionary=False),
    "zstd-split.parquet": partial(write_parquet, compression="zstd", use_dictionary=False, row_group_size=10_000,
                                  column_encoding={"embedding.list.element": "BYTE_STREAM_SPLIT"}),
    "double.parquet": partial(write_parquet, dtype="f8", row_group_size=100_000),
    "half.parquet": partial(write_parquet, dtype="f2", row_group_size=100_000),
    "plain.arrow": partial(write_arrow, compression=None),
    "lz4.arrow": partial(write_arrow, compression="lz4"),
    "float.safetensors": write_safetensors,
}


def load_with_peer(path: Path) -> None:
    if path.suffix == ".safetensors":
        values = safetensors.numpy.load_file(path)["x"]
    else:
        data = pq.read_table(path) if path.suffix == ".parquet" else pa.ipc.open_file(pa.OSFile(str(path))).read_all()
        chunks = [chunk.flatten().to_numpy() for chunk in data["embedding"].chunks]
        values = chunks[0].astype(np.float32, copy=False) if len(chunks) == 1 else np.concatenate(chunks, dtype="f4")
    assert values.size == ROWS * DIM


def load_with_nearwalk(program: str, path: Path) -> None:
    output = subprocess.run([program, "info", str(path)], check=True, capture_output=True, text=True).stdout
    assert f'"n": {ROWS},' in output


def processor_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def cost_of(work: Callable[[], None]) -> tuple[float, float]:
    processor, wall = processor_seconds(), time.perf_counter()
    work()
    return processor_seconds() - processor, time.perf_counter() - wall


def warm_cost_of_peer(path: Path) -> tuple[float, float]:
    """pyarrow imports some of its parts at their first use."""
    small = pa.BufferOutputStream()
    pq.write_table(pa.table({"x": [0.5]}), small)
    pq.read_table(pa.BufferReader(small.getvalue()))["x"].to_numpy()
    return cost_of(partial(load_with_peer, path))


def cost_of_peer(path: Path) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(warm_cost_of_peer, path).result()


def main() -> None:
    program, *wanted = sys.argv[1:]
    print(f"{'file':20} {'cpu s':>7} {'wall s':>7} {'peer cpu':>9} {'peer wall':>9} {'cpu x':>6} {'wall x':>6}")
    for name in wanted or CASES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / name
            CASES[name](path)
            rounds = [(cost_of(partial(load_with_nearwalk, program, path)), cost_of_peer(path)) for _ in range(ROUNDS)]
        (cpu, wall), (peer_cpu, peer_wall) = (min(costs) for costs in zip(*rounds, strict=True))
        print(f"{name:20} {cpu:7.2f} {wall:7.2f} {peer_cpu:9.2f} {peer_wall:9.2f} {cpu / peer_cpu:6.2f} "
              f"{wall / peer_wall:6.2f}", flush=True)


if __name__ == "__main__":
    main()
