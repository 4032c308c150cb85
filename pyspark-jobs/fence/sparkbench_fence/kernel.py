"""The kernel's fence, which holds for a process and for all that it starts, and can never be loosened.

As a program, `kernel.py PATH... -- COMMAND...` runs a command behind it. With no arguments, it prints why
this machine has none, if that is so.
"""

import ctypes
import json
import os
import stat
import struct
import sys
from contextlib import suppress
from typing import NoReturn

SWITCH = "SPARKBENCH_KERNEL_FENCE"

_SANDBOX_EXEC = "/usr/bin/sandbox-exec"

# Landlock's system calls and rights, from linux/landlock.h.
_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_ASK_VERSION = _PATH_BENEATH = 1
_WRITE_FILE, _REMOVE_AND_MAKE, _REFER, _TRUNCATE = 1 << 1, 0x1FF << 4, 1 << 13, 1 << 14
_NO_NEW_PRIVILEGES = 38

_libc = ctypes.CDLL(None, use_errno=True)


def _call(function: str, *arguments: int | bytes | None) -> int:
    result = int(
        getattr(_libc, function)(*(ctypes.c_long(one) if isinstance(one, int) else one for one in arguments))
    )
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def _landlock_version() -> int:
    try:
        return _call("syscall", _CREATE_RULESET, None, 0, _ASK_VERSION) if sys.platform == "linux" else 0
    except OSError:
        return 0


def why_absent() -> str | None:
    if os.environ.get(SWITCH) == "off":
        return f"{SWITCH} is off"
    if sys.platform == "darwin":
        return None if os.path.exists(_SANDBOX_EXEC) else "this macOS has no sandbox-exec"
    # The first version refuses every move between folders, and Spark commits its files that way.
    return None if _landlock_version() >= 2 else "this kernel has no Landlock of Linux 5.19 or later"


def _devices() -> list[str]:
    """Terminals, /dev/null and graphics cards, but no disk."""
    names = [os.path.join("/dev", name) for name in os.listdir("/dev")]
    return [*(name for name in names if stat.S_ISCHR(os.lstat(name).st_mode)), "/dev/pts", "/dev/dri"]


def restrict(writable: list[str]) -> None:
    """On Linux, in a process that has only one thread yet. A path that is not there is left out."""
    on_files = _WRITE_FILE | (_TRUNCATE if _landlock_version() >= 3 else 0)
    on_folders = on_files | _REMOVE_AND_MAKE | _REFER
    rules = _call("syscall", _CREATE_RULESET, struct.pack("=Q", on_folders), 8, 0)
    for path in [*writable, *_devices()]:
        with suppress(FileNotFoundError, PermissionError):
            opened = os.open(path, os.O_PATH)
            rights = on_folders if os.path.isdir(path) else on_files
            _call("syscall", _ADD_RULE, rules, _PATH_BENEATH, struct.pack("=Qi", rights, opened), 0)
            os.close(opened)
    _call("prctl", _NO_NEW_PRIVILEGES, 1, 0, 0, 0)
    _call("syscall", _RESTRICT_SELF, rules, 0)
    os.close(rules)


def _profile(writable: list[str]) -> str:
    paths = [json.dumps(os.path.realpath(path), ensure_ascii=False) for path in writable]
    places = " ".join(f"(subpath {path})" for path in paths)
    return f'(version 1) (allow default) (deny file-write*) (allow file-write* (subpath "/dev") {places})'


def run_behind(writable: list[str], command: list[str]) -> NoReturn:
    """Where the kernel has no fence, the command just runs."""
    if why_absent() is None:
        if sys.platform == "darwin":
            command = [_SANDBOX_EXEC, "-p", _profile(writable), *command]
        else:
            restrict(writable)
        os.environ[SWITCH] = "on"
    elif os.environ.get(SWITCH) != "off":
        os.environ.pop(SWITCH, None)
    os.execvp(command[0], command)


if __name__ == "__main__":
    if "--" in sys.argv:
        at = sys.argv.index("--")
        run_behind(sys.argv[1:at], sys.argv[at + 1 :])
    print(why_absent() or "")
