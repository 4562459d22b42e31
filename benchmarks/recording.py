"""The recorder beside PyMeasure, Crappy and bare h5py: rows per second, CPU at 100 Hz, and memory."""

import logging
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import h5py
import numpy as np
from common import HEADER, NAMES, best_times, in_fresh_process, introduce, peak_megabytes, report

from daq.recording.recorder import Recorder
from daq.samples import Block

ROW = np.random.default_rng(0).normal(size=len(NAMES)).tolist()
BLOCK_ROWS = 2000
BLOCK = np.random.default_rng(0).normal(size=(BLOCK_ROWS, len(NAMES)))


def paced(rows: int, rate_hz: float | None) -> Iterator[int]:
    start = time.perf_counter()
    for number in range(rows):
        if rate_hz:
            time.sleep(max(start + number / rate_hz - time.perf_counter(), 0))
        yield number


def our_rows(path: Path, rows: int, rate_hz: float | None = None) -> None:
    recorder = Recorder(path, HEADER)
    for number in paced(rows, rate_hz):
        recorder.add_block("amp", Block.of(number / 100, ROW))
    recorder.close(rows / 100, "done")


def pymeasure_rows(path: Path, rows: int, rate_hz: float | None = None) -> None:
    from pymeasure.experiment import Procedure, Results, Worker

    class Measuring(Procedure):
        DATA_COLUMNS = ("t", *NAMES)

        def execute(self) -> None:
            for number in paced(rows, rate_hz):
                self.emit("results", dict(zip(self.DATA_COLUMNS, [number / 100, *ROW], strict=True)))

    worker = Worker(Results(Measuring(), str(path)), log_level=logging.ERROR)
    worker.start()
    worker.join(timeout=3600)


def our_blocks(path: Path, blocks: int, rate_hz: float | None = None) -> float:
    """Returns the seconds until every sample was stored in the journal. The HDF5 file is made after that."""
    start = time.perf_counter()
    recorder, status = Recorder(path, HEADER), np.zeros(BLOCK.shape, np.uint8)
    for number in paced(blocks, rate_hz):
        recorder.add_block(
            "amp", Block((number * BLOCK_ROWS + np.arange(BLOCK_ROWS)) / 100, BLOCK.copy(), status)
        )
    while recorder.writer.written_until < (blocks * BLOCK_ROWS - 1) / 100:
        time.sleep(0.002)
    seconds = time.perf_counter() - start
    recorder.close(0, "done")
    return seconds


def crappy_blocks(path: Path, blocks: int) -> None:
    """Crappy's recorder in its own process, fed through its pipe. Its own `send` would drop blocks."""
    import crappy

    class Source(crappy.blocks.Block):
        sent = 0

        def loop(self) -> None:
            if self.sent == blocks:
                self.stop()
            else:
                self.outputs[0]._out.send({"t(s)": np.arange(BLOCK_ROWS) / 100, "stream": BLOCK.copy()})
                self.sent += 1

        def finish(self) -> None: ...

    class Timed(crappy.blocks.HDFRecorder):
        def begin(self) -> None:
            self.began = time.perf_counter()

        def finish(self) -> None:
            self.loop()
            super().finish()
            path.with_suffix(".time").write_text(str(time.perf_counter() - self.began))

    source, sink = Source(), Timed(path, atom="float64")
    source.freq = None
    crappy.link(source, sink)
    crappy.start(log_level=None, no_raise=True)


def h5py_appends(path: Path, appends: int, block: np.ndarray) -> None:
    with h5py.File(path, "w") as file:
        table = file.create_dataset(
            "table", (0, len(NAMES)), "f8", maxshape=(None, len(NAMES)), chunks=(4096, len(NAMES))
        )
        for number in range(appends):
            table.resize((number + 1) * len(block), axis=0)
            table[number * len(block) :] = block


def stored(path: Path, dataset: str) -> int:
    with h5py.File(path) as file:
        return len(file[dataset])


def cpu_seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def main(folder: Path) -> None:
    introduce("Recording 34 channels")
    names = (folder / f"{number}.h5" for number in count())
    rows, blocks = 50_000, 250
    our_rows(path := next(names), rows)
    assert stored(path, "time") == rows
    jobs = lambda: our_rows(next(names), rows), lambda: pymeasure_rows(next(names), rows)
    ours, theirs, bare = best_times(*jobs, lambda: h5py_appends(next(names), rows // 10, BLOCK[:1]))
    print(
        f"  single rows/s: timberlab {rows / ours:.0f}, PyMeasure {rows / theirs:.0f}, h5py {rows / 10 / bare:.0f}"
    )
    report("timberlab / PyMeasure", theirs / ours, at_least=3)

    our_blocks(path := next(names), blocks)
    assert stored(path, "time") == blocks * BLOCK_ROWS
    journal_times = []
    ours, bare = best_times(
        lambda: journal_times.append(our_blocks(next(names), blocks)),
        lambda: h5py_appends(next(names), blocks, BLOCK),
    )
    rates = []
    for _ in range(3):
        in_fresh_process(__file__, "crappy", path := next(names), blocks)
        rates.append(stored(path, "table") / float(path.with_suffix(".time").read_text()))
    total = blocks * BLOCK_ROWS
    print(
        f"  rows/s in blocks: timberlab {total / ours:.0f}, Crappy {max(rates):.0f}, h5py {total / bare:.0f}"
    )
    report("timberlab until the HDF5 file is on the disk / Crappy", total / ours / max(rates), at_least=2)
    report(
        "timberlab until all is in the journal / Crappy", total / min(journal_times) / max(rates), at_least=2
    )

    ours, theirs = (
        cpu_seconds(lambda job=job: job(next(names), 3000, 100)) for job in (our_rows, pymeasure_rows)
    )
    print(f"  CPU at 100 Hz for 30 s: timberlab {100 * ours / 30:.2f} %, PyMeasure {100 * theirs / 30:.2f} %")
    report("timberlab / PyMeasure", ours / theirs, at_most=1)

    short, long = (in_fresh_process(__file__, "memory", next(names), size)[0] for size in (180, 1800))
    print(f"  peak memory for 1 h and 10 h at 100 Hz: {short:.0f} and {long:.0f} MB")
    report("10 h / 1 h", long / short, at_most=1.1)


if __name__ == "__main__":
    if sys.argv[1:2] == ["crappy"]:
        crappy_blocks(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1:]:
        our_blocks(Path(sys.argv[2]), int(sys.argv[3]), rate_hz=25)
        print(peak_megabytes())
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
