"""The cphm program, as a child process. Each Python process has one, which starts with the first call.

Only two threads of our own touch the pipe. A KeyboardInterrupt can strike the main thread
between any two bytecodes, and would leave half a message in it.
"""

import atexit
import contextlib
import io
import itertools
import os
import pathlib
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from typing import cast

from . import _message
from ._errors import Error, NoPathError
from ._message import Message
from ._progress import Bar

EXECUTABLE = pathlib.Path(__file__).absolute().parent / "bin" / ("cphm.exe" if sys.platform == "win32" else "cphm")

_WAKE_EVERY = 0.1  # seconds; on Windows, a wait with no limit does not see Ctrl-C
_PIPE_BYTES = 1 << 20
_KEPT_ERROR_BYTES = 2000


class Program:
    """One run of the program. It ends when its standard input does, and so with this process, however that ends."""

    def __init__(self) -> None:
        self.ended: str | None = None  # why, once it has
        self._numbers = itertools.count(1)  # of calls and objects
        self._requests: queue.SimpleQueue[list[bytes | memoryview] | weakref.ref[object] | None] = queue.SimpleQueue()
        self._owners: dict[weakref.ref[object], int] = {}
        self._replies: dict[int, queue.SimpleQueue[Message]] = {}
        self._complaint = b""
        self._process = _start()
        self._pipes = cast(list[io.FileIO], [self._process.stdin, self._process.stdout, self._process.stderr])
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):  # a larger pipe takes a result at one go, but the system may refuse it
                fcntl.fcntl(self._pipes[1], fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        self._listener = threading.Thread(target=self._listen, name="cphm errors", daemon=True)

    def serve(self) -> None:
        self._listener.start()
        threading.Thread(target=self._write, name="cphm requests", daemon=True).start()
        threading.Thread(target=self._read, name="cphm replies", daemon=True).start()

    def call(self, request: Message, on_rows: Callable[[Message], None] | None = None) -> Message:
        """Returns the last reply to a request. An exception here, such as KeyboardInterrupt, stops the work."""
        number, bar, finished = next(self._numbers), Bar(request["op"]), False
        replies: queue.SimpleQueue[Message] = queue.SimpleQueue()
        try:
            self._replies[number] = replies
            self._requests.put(_message.encode(request | {"id": number}))
            while not finished:
                try:
                    reply = replies.get(timeout=_WAKE_EVERY)
                except queue.Empty:
                    reply = {}
                finished = "last" in reply
                if "rows" in reply and on_rows is not None:
                    on_rows(reply)
                elif self.ended is not None and not finished and replies.empty():
                    raise RuntimeError(self.ended)
                bar.update(reply.get("stage"), reply.get("fraction", 0))
        finally:
            if not finished:
                self._requests.put(_message.encode({"op": "cancel", "id": number}))
            self._replies.pop(number, None)
            bar.clear()
        if "error" in reply:
            raise (NoPathError if "noPath" in reply else Error)(reply["error"])
        return reply

    def reserve(self, owner: object) -> int:
        """Returns a number for an object, which the program frees once its owner is collected."""
        number = next(self._numbers)
        # The callback is not Python code, in which the collector would swallow a KeyboardInterrupt.
        self._owners[weakref.ref(owner, self._requests.put)] = number
        return number

    def _write(self) -> None:
        with contextlib.suppress(OSError):  # the reader finds out why
            while (request := self._requests.get()) is not None:
                if isinstance(request, weakref.ref):
                    request = _message.encode({"op": "release", "id": self._owners.pop(request)})
                _message.write(self._pipes[0], request)
                del request  # it may be large, and the wait long
        self._pipes[0].close()

    def _read(self) -> None:
        cause = ""
        try:
            while True:
                self._deliver(_message.read(self._pipes[1]))
        except EOFError:
            pass
        except Exception as error:  # such as no memory for a reply, whose bytes then block the pipe
            cause = repr(error)
            self._process.kill()
        code = self._process.wait()
        self._listener.join()
        cause = cause or self._complaint.decode(errors="replace").strip()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        hint = ", as when memory runs out" if code == -9 and not cause else ""
        self.ended = f"the cphm program {how}{hint}; the next call starts it again" + (f"\n{cause}" if cause else "")
        self._requests.put(None)
        self._pipes[1].close()

    def _deliver(self, reply: Message) -> None:
        replies = self._replies.get(reply["id"])
        if replies is not None:  # or else the call has been given up
            replies.put(reply)

    def _listen(self) -> None:
        while text := self._pipes[2].read(_KEPT_ERROR_BYTES):
            self._complaint = (self._complaint + text)[:_KEPT_ERROR_BYTES]
        self._pipes[2].close()

    def is_idle(self) -> bool:
        return not self._replies

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def disown(self) -> None:
        """Leaves the program to the parent of a fork."""
        self.ended = "the cphm program belongs to the process that this one was forked from"
        self._process.returncode = 0  # so that it is neither waited for nor killed
        for pipe in self._pipes:
            pipe.close()


def _start() -> "subprocess.Popen[bytes]":
    # In a group of its own it is spared the terminal's Ctrl-C. In its own folder it holds none of the user's open.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(
            [EXECUTABLE, "python-pipe"],
            stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, cwd=EXECUTABLE.parent, start_new_session=True, creationflags=flags,
        )
    except OSError as error:
        raise RuntimeError(f"cannot run {EXECUTABLE}: {error.strerror}; install cphm again, for this platform") from error


_current: Program | None = None
_starting = threading.RLock()


def current() -> Program:
    """Returns this process's program, and starts it if there is none or it has ended."""
    global _current
    with _starting:
        if _current is None or _current.ended is not None:
            program = Program()
            try:
                program.serve()
                _current = program
            except BaseException:
                program.stop()
                raise
        return _current


def _forget_in_child() -> None:
    global _current, _starting
    if _current is not None:
        _current.disown()
    _current, _starting = None, threading.RLock()


@atexit.register
def _stop() -> None:
    """Waits for the program, so that it leaves no zombie. If a daemon thread is still using it, it ends with its input instead."""
    global _current
    if _current is not None and _current.is_idle():
        _current.stop()
        _current = None


if sys.platform != "win32":
    # A fork in the middle of a start would inherit pipes that are not yet known here.
    os.register_at_fork(before=lambda: _starting.acquire(), after_in_parent=lambda: _starting.release(), after_in_child=_forget_in_child)
