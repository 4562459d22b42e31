import errno
import io
import multiprocessing
import os
import random
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import timberlab
from daq.errors import DaqError
from daq.recording import journal, journal_writer, recorder
from daq.recording.header import Channel, Header
from daq.recording.reader import read_recording
from daq.recording.recorder import Recorder
from daq.recording.recovery import recover
from daq.samples import Block
from tests.support import start, wait_for

HEADER = Header((Channel("F", "kN", "amp"), Channel("W1", "mm", "amp")), "amp")


def sample(number):
    return Block.of(number / 100, [float(number), -float(number)])


def record_until_killed(path, added):
    taking = Recorder(path, HEADER)
    while True:
        taking.add_block("amp", sample(added.value))
        added.value += 1
        time.sleep(0.01)


@pytest.mark.skipif(sys.platform == "win32", reason="a hundred processes start too slowly without fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_hundred_kills_lose_at_most_a_tenth_of_a_second():
    processes, chance, counts = multiprocessing.get_context("fork"), random.Random(0), {}
    for batch in range(20):
        running = {Path(f"{batch}-{n}.h5"): processes.RawValue("i", 0) for n in range(5)}
        children = [processes.Process(target=record_until_killed, args=entry) for entry in running.items()]
        for child in children:
            child.start()
        for child, added in zip(children, running.values(), strict=True):
            wait_for(lambda added=added: added.value > 12)
            time.sleep(chance.uniform(0, 0.05))
            child.kill()
            child.join()
        counts |= {path: added.value for path, added in running.items()}
    for path, count in counts.items():
        recovered = read_recording(recover(path))
        assert recovered.channels["F"].tolist() == list(range(len(recovered.time)))
        assert (recovered.state, count - len(recovered.time) <= 10) == ("recovered", True)
    assert len(counts) == 100


def test_a_journal_cut_or_damaged_at_any_byte_gives_everything_before():
    records = [
        journal.encode_header(HEADER),
        *(b"".join(journal.encode_block(0, sample(n))) for n in range(5)),
    ]
    ends, whole = np.cumsum([len(record) for record in records]), b"".join(records)
    for at in range(len(whole)):
        for spoiled in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1 :]):
            rows = [block.values[0, 0] for _, block in journal.JournalReader(io.BytesIO(spoiled), HEADER)]
            assert rows == list(range(max(np.count_nonzero(ends <= at) - 1, 0)))


def test_a_damaged_journal_is_kept_after_recovery():
    records = [
        journal.encode_header(HEADER),
        *(b"".join(journal.encode_block(0, sample(n))) for n in range(5)),
    ]
    records[4] = records[4][:-1] + b"\x07"
    Path("A.h5.journal").write_bytes(b"".join(records))
    recovered = read_recording(recover(Path("A.h5")))
    assert (recovered.channels["F"].tolist(), Path("A.h5.journal.damaged").exists()) == ([0, 1, 2], True)
    assert "damaged" in recovered.events[-1].text


def test_a_running_test_is_readable_but_untouched_and_a_killed_one_recovers(cli):
    with start("run", "pullout", "--specimen", "A", "--out", "A.h5", "--simulate") as process:
        try:
            wait_for(
                lambda: Path("A.h5.journal").exists() and len(timberlab.read_recording("A.h5").time) > 50
            )
            assert "still running" in cli("evaluate", "A.h5").out
            for command in (["recover"], ["amend", "--set", "diameter=1", "--reason", "x"]):
                assert "still being written" in cli(*command, "A.h5").err
            seen = len(timberlab.read_recording("A.h5").time)
        finally:
            process.kill()
    wait_for(lambda: timberlab.read_recording("A.h5").state == "unfinished")
    for command in (["evaluate"], ["info"], ["export", "--out", "A.csv"]):
        shown = cli(*command, "A.h5")
        assert 'timberlab recover "A.h5"' in shown.out + shown.err
    assert "recover" in cli("run", "pullout", "--specimen", "A", "--out", "A.h5", "--simulate").err
    assert "is recovered" in cli("recover", "A.h5").out
    assert len(timberlab.read_recording("A.h5").time) >= seen
    assert not Path("A.h5.journal").exists()


class Disk(io.FileIO):
    """A journal's file on a disk that can be full, or hang."""

    full = False
    running = threading.Event()

    def write(self, data):
        Disk.running.wait()
        if Disk.full:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return super().write(data[:50])


@pytest.fixture
def disk(monkeypatch):
    monkeypatch.setattr(recorder, "open_journal", lambda path: Disk(path, "ab"))
    monkeypatch.setattr(journal_writer, "STALL_S", 0.2)
    monkeypatch.setattr(Disk, "full", False)
    Disk.running.set()
    yield Disk
    Disk.running.set()


@pytest.mark.parametrize("trouble", ["stalled", "No space left"])
def test_samples_wait_in_memory_for_the_disk_and_an_event_says_so(disk, trouble):
    def on_step(test, events):
        if test.elapsed > 0.3 and not told:
            disk.full = trouble != "stalled"
            (disk.running.set if disk.full else disk.running.clear)()
        told.extend(event.text for event in events if event.kind == "disk")
        if told:
            disk.full = False
            disk.running.set()
        test.stop_reason = "enough" if len(told) > 1 else ""

    told = []
    recorded = timberlab.read_recording(timberlab.run("pullout", "A", "A.h5", simulate=True, on_step=on_step))
    assert trouble in told[0]
    assert [event.text for event in recorded.events if event.kind == "disk"][:2] == told[:2]
    assert len(recorded.time) == pytest.approx(20 * recorded.time[-1], rel=0.3)


def test_a_disk_that_stays_full_leaves_a_whole_copy_elsewhere(disk, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    taking = Recorder(Path("A.h5"), HEADER)
    disk.full = True
    for number in range(50):
        taking.add_block("amp", sample(number))
    with pytest.raises(DaqError, match="Every sample is safe in"):
        taking.close(0.5, "done")
    (rescued,) = tmp_path.glob("timberlab-rescue-*/A.h5.journal")
    assert timberlab.read_recording(timberlab.recover(rescued, "B.h5")).channels["F"].tolist() == list(
        range(50)
    )
