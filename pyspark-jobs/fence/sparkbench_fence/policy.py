"""What an application may change, as its driver and its executors read it from the fence's jar."""

import os

ENTRY = "sparkbench_fence/policy"

# Set in every process that is already behind the kernel's fence. It lists an executor's own folders.
FENCED = "SPARKBENCH_FENCED"

Policy = dict[str, list[str]]


def encoded(policy: Policy) -> bytes:
    """Keys and values, each ended by a zero byte, since the JVM must read it with no library."""
    return os.fsencode("".join(f"{key}\0{value}\0" for key, values in policy.items() for value in values))


def decoded(content: bytes) -> Policy:
    words = os.fsdecode(content).split("\0")
    policy: Policy = {}
    for key, value in zip(words[::2], words[1::2], strict=False):
        policy.setdefault(key, []).append(value)
    return policy


def local_places(policy: Policy) -> list[str]:
    places = [place for key in ("scratch", "allowed", "files") for place in policy.get(key, [])]
    return [place for place in places if place.startswith("/")]


def temporary_variables(folder: str) -> dict[str, str]:
    """They point libraries' temporary files and caches into `folder`."""
    cache = os.path.join(folder, "cache")
    os.makedirs(cache, exist_ok=True)
    # Models are too large to fetch again, so those that are there can be read.
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for name in ("huggingface", "torch"):
        if os.path.isdir(os.path.join(users, name)) and not os.path.lexists(os.path.join(cache, name)):
            os.symlink(os.path.join(users, name), os.path.join(cache, name))
    names = ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR", "TRITON_CACHE_DIR", "CUDA_CACHE_PATH")
    return {"TMPDIR": folder, "SQLITE_TMPDIR": folder, **dict.fromkeys(names, cache)}
