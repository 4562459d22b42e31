"""A window's end of the connection to a service."""

import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client
from pathlib import Path
from typing import Any

from rigs.errors import TimberlabError
from rigs.service import notes
from rigs.service.state import Pair, State
from rigs.user import user_folder

_STATE_TIMEOUT_S = 10.0
_COMMAND_TIMEOUT_S = 180.0


class ServiceLost(TimberlabError):
    """The service has ended, or does not answer."""


class Remote:
    """For one thread at a time. Closing it leaves a running test alone."""

    def __init__(self, note: notes.Note) -> None:
        self.pid = note.pid
        try:
            self._connection = Client((notes.HOST, note.port), authkey=note.key.encode())
        except (OSError, EOFError, AuthenticationError) as error:
            raise ServiceLost(f"the acquisition service does not accept a connection: {error}") from error

    def state(self, curves: Iterable[Pair] = ()) -> State:
        return self._exchange("state", (list(curves),), _STATE_TIMEOUT_S)

    def command(self, name: str, *arguments: Any) -> Any:
        """See `Controller`."""
        return self._exchange(name, arguments, _COMMAND_TIMEOUT_S)

    def close(self) -> None:
        self._connection.close()

    def _exchange(self, name: str, arguments: tuple[Any, ...], timeout: float) -> Any:
        try:
            self._connection.send((name, arguments))
            if not self._connection.poll(timeout):
                raise TimeoutError
            error, result = self._connection.recv()
        except (OSError, EOFError) as failure:
            self.close()
            raise ServiceLost("the acquisition service has ended or does not answer") from failure
        if error:
            raise TimberlabError(error)
        return result


def running_test(rig: Path | None = None) -> Remote | None:
    """The service of this user that is recording a test, on `rig` if that is given."""
    for note in notes.live_notes():
        with suppress(ServiceLost):
            remote = Remote(note)
            state = remote.state()
            if state.running and state.setup and (rig is None or rig.resolve() == state.setup.rig.resolve()):
                return remote
            remote.close()
    return None


def new_service() -> Remote:
    """It belongs to no terminal and no process group of ours, so it survives whatever ends this process."""
    log = user_folder() / "service.log"
    detached: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        detached = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    with log.open("ab") as errors:
        command = [sys.executable, "-P", "-m", "rigs.service"]
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=errors, **detached
        )
    threading.Thread(target=process.wait, daemon=True).start()
    assert process.stdout
    with process.stdout as output:
        # It tells its id itself, because on Windows a launcher stands in between.
        pid = next((int(line) for line in output if line.strip().isdigit()), None)
    if not (note := next((note for note in notes.live_notes() if note.pid == pid), None)):
        raise TimberlabError(f"the acquisition service did not start; see {log}")
    remote = Remote(note)
    remote.command("adopt")
    return remote
