"""Guards what Python itself does to files. Unlike the kernel, it can name the place, and tell bench."""

import errno
import json
import os
import sys
from contextlib import suppress
from typing import Any

# Notes.java has the same words.
REFUSED = "bench's fence refused a write to "

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND

# For each event, where its paths stand among the arguments, and where the folders that they start from.
_CHANGES_ENTRY: dict[str, list[tuple[int, int]]] = {
    "os.mkdir": [(0, 2)],
    "os.remove": [(0, 1)],
    "os.rmdir": [(0, 1)],
    "shutil.rmtree": [(0, 1)],
    "os.rename": [(0, 2), (1, 3)],
    # A second name for a file would be a way to change it.
    "os.link": [(0, 2), (1, 3)],
    "os.symlink": [(1, 2)],
}
_CHANGES_FILE: dict[str, list[tuple[int, int]]] = {
    "open": [(0, 9)],
    "os.truncate": [(0, 9)],
    "os.chmod": [(0, 2)],
    "os.chown": [(0, 3)],
    "os.utime": [(0, 3)],
    "os.setxattr": [(0, 9)],
    "os.removexattr": [(0, 9)],
}
_EVENTS = {**_CHANGES_ENTRY, **_CHANGES_FILE}
_REMOVALS = ("os.remove", "os.rmdir", "shutil.rmtree")


class _Guard:
    def __init__(self, writable: list[str], outcomes: str) -> None:
        self._folders = tuple(os.path.join(os.path.realpath(path), "") for path in writable)
        self._outcomes = outcomes

    def _is_writable(self, path: str) -> bool:
        return os.path.join(path, "").startswith(self._folders)

    def check(self, event: str, path: str) -> None:
        existed = os.path.lexists(path)
        if event in _CHANGES_FILE:
            place = needs = os.path.realpath(path)
            # A terminal, a pipe or /dev/null.
            is_harmless = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
        else:
            folder, name = os.path.split(path.rstrip("/"))
            needs = os.path.realpath(folder)
            place = os.path.normpath(os.path.join(needs, name))
            # Python's own error is the right one for these.
            is_harmless = existed if event == "os.mkdir" else event in _REMOVALS and not existed
            # An allowed folder can be emptied.
            is_harmless = is_harmless or (event == "shutil.rmtree" and self._is_writable(place))
        if is_harmless or self._is_writable(needs):
            return
        if "__pycache__" not in place:
            is_whole_folder = event in ("os.mkdir", "shutil.rmtree")
            self._record(place, place if is_whole_folder else needs, existed, event in _CHANGES_ENTRY)
        raise PermissionError(errno.EACCES, REFUSED + place)

    def _record(self, place: str, needs: str, existed: bool, needs_folder: bool) -> None:
        needs = os.path.join(needs, "") if needs_folder else needs
        note = {"type": "refused", "by": "python", "kind": "path", "place": place, "needs": needs}
        # An executor may not reach that file.
        with suppress(OSError), open(self._outcomes, "a", encoding="utf-8") as file:
            file.write(json.dumps({**note, "existed": existed}) + "\n")


def install(writable: list[str], outcomes: str) -> None:
    guard = _Guard([*writable, outcomes], outcomes)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event not in _EVENTS or (event == "open" and not arguments[2] & _WRITING):
            return
        for at, folder_at in _EVENTS[event]:
            # An open file was checked when it was opened.
            if isinstance(arguments[at], int):
                continue
            path = os.fsdecode(arguments[at])
            folder = arguments[folder_at] if folder_at < len(arguments) else None
            if folder is None or folder < 0:
                guard.check(event, path)
            elif os.path.isdir(start := f"/proc/self/fd/{folder}"):
                guard.check(event, os.path.join(start, path))

    sys.addaudithook(hook)
