import json
import os
import signal
import sys
from pathlib import Path

import pytest

import timberlab
from rigs.records.review import Review
from rigs.service import notes
from rigs.service.remote import Remote, ServiceLost, new_service, running_test
from rigs.user import user_folder
from tests.support import wait_for


@pytest.fixture
def service():
    remote = new_service()
    yield remote
    if running := running_test():
        running.command("stop")
        running.close()
    remote.close()
    wait_for(lambda: not list(notes.live_notes()))  # an idle service ends with its last window


def start(service):
    service.command("connect", "pullout", True, 5.0)
    service.command("start", Path("P1.h5").absolute(), "P1", {}, True)


def test_only_the_holder_of_the_key_is_served(service):
    (note,) = notes.live_notes()
    with pytest.raises(ServiceLost, match="does not accept"):
        Remote(note._replace(key="guess"))
    with pytest.raises(timberlab.TimberlabError, match="no command 'close'"):
        service.command("close")
    assert notes.HOST == "127.0.0.1" and service.state().setup is None
    if sys.platform != "win32":
        (path,) = user_folder().glob("service-*.json")
        assert path.stat().st_mode & 0o077 == user_folder().stat().st_mode & 0o077 == 0
        assert note.key in json.loads(path.read_text())


def test_a_running_test_cannot_be_tared_or_replaced(service):
    start(service)
    for command in (
        ["tare"],
        ["connect", "notch", True],
        ["start", Path("P2.h5").absolute(), "P2", {}, True],
    ):
        with pytest.raises(timberlab.TimberlabError, match="P1 is running"):
            service.command(*command)
    assert service.state().running


def test_what_a_killed_service_had_on_disk_opens_for_review(service):
    start(service)
    safe = wait_for(lambda: (until := service.state().test.safe_until) > 8 and until)
    os.kill(service.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    wait_for(lambda: not list(notes.live_notes()))
    with pytest.raises(ServiceLost):
        service.state()
    assert Review.open(Path("P1.h5")).record["max_load"] > 1
    assert timberlab.read_recording("P1.h5").time[-1] >= safe - 1e-6
