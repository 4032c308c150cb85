"""The state of the driver's Python: its folder, its environment and its threads."""

import decimal
import os
import shutil
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sparkbench.problem import is_users_file

# How long a thread has to end by itself, once its execution has.
GRACE_SECONDS = 1.0


def empty_folder(folder: Path) -> None:
    """The folder itself stays, since the kernel's fence knows it by its identity. Links are not followed."""
    for entry in folder.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        else:
            entry.unlink()


class TemporaryFolder:
    """What `tempfile` gives an execution. No file in it reaches the next."""

    def __init__(self) -> None:
        self._parent = tempfile.gettempdir()
        self._folder = tempfile.mkdtemp()
        self.renew()

    def renew(self) -> None:
        if os.listdir(self._folder):
            # Its folders stay, since a library may have kept the name of one.
            for top, _, names in os.walk(self._folder):
                for name in names:
                    os.unlink(os.path.join(top, name))
            self._folder = tempfile.mkdtemp(dir=self._parent)
        os.environ["TMPDIR"] = tempfile.tempdir = self._folder


@contextmanager
def restored(folder: Path) -> Iterator[None]:
    """Runs a block in `folder`, and then undoes what it changed in the process."""
    before, environment, path = os.getcwd(), dict(os.environ), list(sys.path)
    streams = sys.stdout, sys.stderr
    os.chdir(folder)
    try:
        with decimal.localcontext():
            yield
    finally:
        os.chdir(before)
        sys.path[:] = path
        sys.stdout, sys.stderr = streams
        if os.environ != environment:
            os.environ.clear()
            os.environ.update(environment)
            time.tzset()


def _is_working(thread: threading.Thread, folders: list[str]) -> bool:
    """Libraries keep threads that only wait, as a pool does. Those are harmless."""
    frame = sys._current_frames().get(thread.ident or 0)
    if frame is None:
        return False
    if any(is_users_file(one.f_code.co_filename, folders) for one, _ in traceback.walk_stack(frame)):
        return True
    is_idle_pool = frame.f_code.co_name == "_worker" and "concurrent" in frame.f_code.co_filename
    return not thread.daemon and not is_idle_pool


def wait_for_threads(before: set[threading.Thread], folders: list[str]) -> float | None:
    """For how long the threads that an execution started went on working. None if some still are."""
    start = time.monotonic()
    waited = 0.0
    while any(_is_working(thread, folders) for thread in set(threading.enumerate()) - before):
        if waited > GRACE_SECONDS:
            return None
        time.sleep(0.005)
        waited = time.monotonic() - start
    return waited
