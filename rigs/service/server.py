"""The service's process: it listens on loopback, and ends once no test runs and no window is left."""

import os
import secrets
import threading
import time
import traceback
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener, answer_challenge, deliver_challenge
from queue import SimpleQueue
from typing import Any

from rigs.errors import USER_ERRORS
from rigs.running.whole_test import stop_requests
from rigs.service import notes
from rigs.service.controller import COMMANDS, Controller

_FIRST_WINDOW_S = 30.0
_REFRESH_S = 3600.0

Reply = tuple[str, Any]
"""An error's text, or else the result."""


class _Server:
    """Each window has a thread of its own, so one that freezes delays nothing."""

    def __init__(self, listener: Listener, key: bytes) -> None:
        self.controller = Controller()
        self._key = key
        self._commands: SimpleQueue[tuple[str, tuple[Any, ...], Future[Reply]]] = SimpleQueue()
        self._windows: set[object] = set()
        self._waits_until = time.perf_counter() + _FIRST_WINDOW_S
        threading.Thread(target=self._accept, args=(listener,), daemon=True).start()

    @property
    def is_needed(self) -> bool:
        busy = self.controller.state.running or self._windows or not self._commands.empty()
        return bool(busy or time.perf_counter() < self._waits_until)

    def step(self) -> None:
        """Nothing that goes wrong on the way to the screen may end a recording."""
        while not self._commands.empty():
            name, arguments, reply = self._commands.get()
            try:
                reply.set_result(("", getattr(self.controller, name)(*arguments)))
            except Exception as error:
                reply.set_result((str(error) if isinstance(error, USER_ERRORS) else _logged(error), None))
        try:
            self.controller.step()
        except Exception as error:
            self.controller.state = replace(self.controller.state, alarms=[_logged(error)])
            time.sleep(1)

    def _accept(self, listener: Listener) -> None:
        while True:
            try:
                threading.Thread(target=self._attend, args=(listener.accept(),), daemon=True).start()
            except (OSError, RuntimeError):
                time.sleep(0.1)

    def _attend(self, connection: Connection) -> None:
        with connection, suppress(OSError, EOFError, AuthenticationError, AssertionError):
            deliver_challenge(connection, self._key)
            answer_challenge(connection, self._key)
            self._windows.add(connection)
            try:
                while True:  # only what has come with the key is unpickled
                    name, arguments = connection.recv()
                    connection.send(self._answer(name, arguments))
            finally:
                self._windows.discard(connection)

    def _answer(self, name: str, arguments: tuple[Any, ...]) -> Reply:
        if name == "state":
            state, progress = self.controller.state, self.controller.progress
            return "", replace(state, curves=progress.curves(*arguments)) if progress else state
        if name == "adopt":  # a window that only looks must not end a service that awaits its own
            self._waits_until = 0.0
            return "", None
        if name not in COMMANDS:
            return f"there is no command '{name}'", None
        self._commands.put((name, arguments, reply := Future[Reply]()))
        return reply.result()


def _logged(error: Exception) -> str:
    traceback.print_exception(error)
    return f"the acquisition service failed at this ({error!r:.200}); please report it"


def serve() -> None:
    key = secrets.token_hex(32)
    with Listener((notes.HOST, 0), backlog=8) as listener, stop_requests() as interrupted:
        server = _Server(listener, key.encode())
        with notes.posted(notes.Note(os.getpid(), int(listener.address[1]), key)) as note:
            print(os.getpid(), flush=True)
            refreshed = time.perf_counter()
            try:
                while server.is_needed and not interrupted.is_set():
                    server.step()
                    if time.perf_counter() - refreshed > _REFRESH_S:
                        notes.keep_fresh(note)
                        refreshed = time.perf_counter()
                server.controller.stop()
            finally:
                server.controller.close()
