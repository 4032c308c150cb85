"""`launch.py FENCE.JSON COMMAND...` runs spark-submit behind the fence, in scratch space of its own."""

import json
import os
import shutil
import signal
import sys
import tempfile
import zipfile
from contextlib import ExitStack, suppress
from typing import Any, NoReturn

from sparkbench_fence import kernel
from sparkbench_fence.policy import ENTRY, FENCED, Policy, encoded, local_places, temporary_variables

_PASSED_ON = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


def _remove_afterwards(folder: str, outcomes: str, stack: ExitStack) -> None:
    stack.callback(shutil.rmtree, folder, ignore_errors=True)
    # So that bench can remove it if this process is killed.
    with open(outcomes, "a", encoding="utf-8") as file:
        file.write(json.dumps({"type": "scratch", "folder": folder}) + "\n")


def _root_in(base: str, outcomes: str, stack: ExitStack) -> str:
    """Nothing can be written in it, but only in its folders. So `../` leads nowhere."""
    os.makedirs(base, exist_ok=True)
    root = os.path.realpath(tempfile.mkdtemp(prefix="sparkbench-", dir=base))
    _remove_afterwards(root, outcomes, stack)
    return root


def _java_options(jar: str, temporary: str) -> str:
    options = [
        f"-javaagent:{jar}",
        f"-Djava.io.tmpdir={temporary}",
        f"-Dderby.stream.error.file={temporary}/derby.log",
    ]
    return " ".join([os.environ.get("_JAVA_OPTIONS", ""), *(f'"{option}"' for option in options)]).strip()


def _prepare(fence: dict[str, Any], folder: str, stack: ExitStack) -> Policy:
    """Sets this process's environment. The job's own paths start from `folder`."""

    def located(places: list[str]) -> list[str]:
        return [
            place if "://" in place else os.path.normpath(os.path.join(folder, place)) for place in places
        ]

    outcomes = os.path.join(folder, "outcome.jsonl")
    # The jar goes where no setting of the user's can put a comma or a colon in its path.
    homes = [_root_in(base, outcomes, stack) for base in [tempfile.gettempdir(), *fence["localDirs"]]]
    jar = os.path.join(homes[0], "sparkbench-fence.jar")
    roots = homes[1:] or homes
    spills = [tempfile.mkdtemp(prefix="tmp-", dir=root) for root in roots]
    temporary = tempfile.mkdtemp(prefix="tmp-", dir=homes[0])
    work, tables = (os.path.join(roots[0], name) for name in ("work", "tables"))
    scratch = [work, tables, temporary, *spills, *fence["borrowed"], *located(fence["scratch"])]
    # The kernel can only be told of what exists. A job reports a missing one itself.
    for place in scratch:
        with suppress(OSError):
            if place.startswith("/"):
                os.makedirs(place, exist_ok=True)
    for borrowed in fence["borrowed"]:
        _remove_afterwards(borrowed, outcomes, stack)
    shared = fence.get("shared")
    policy: Policy = {
        "scratch": scratch,
        "files": [outcomes, *located(fence["files"])],
        "allowed": fence["allowed"],
        "names": fence["names"],
        "database": [fence["database"]] if "database" in fence else [],
        "outcomes": [outcomes],
        "tables": [f"{shared}/tables" if shared else f"file:{tables}"],
        "sharedTemporary": [f"{shared}/tmp" if shared else f"file:{temporary}"],
        "work": [work] if fence["movesWorkers"] else [],
    }
    shutil.copyfile(fence["jar"], jar)
    with zipfile.ZipFile(jar, "a") as archive:
        archive.writestr(ENTRY, encoded(policy))
    os.environ.update(
        temporary_variables(temporary),
        _JAVA_OPTIONS=_java_options(jar, temporary),
        PYTHONPATH=os.pathsep.join(filter(None, [jar, os.environ.get("PYTHONPATH")])),
        SPARK_LOCAL_DIRS=",".join(spills),
        SPARKBENCH_SCRATCH=roots[0],
    )
    os.environ[FENCED] = ""
    return policy


def _run(policy: Policy, command: list[str]) -> int:
    child = os.fork()
    if child == 0:
        try:
            # Python ignores it, and the command would inherit that.
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            kernel.run_behind(local_places(policy), command)
        except OSError as error:
            print(
                f"Error: {command[0]} cannot be started behind the fence: {error}",
                file=sys.stderr,
                flush=True,
            )
            os._exit(1)
    for one in _PASSED_ON:
        signal.signal(one, lambda number, _: os.kill(child, number))
    status = os.waitpid(child, 0)[1]
    for one in _PASSED_ON:
        signal.signal(one, signal.SIG_IGN)
    return os.waitstatus_to_exitcode(status)


def main(file: str, *command: str) -> NoReturn:
    with open(file, encoding="utf-8") as opened:
        fence = json.load(opened)
    with ExitStack() as stack:
        code = _run(_prepare(fence, os.path.dirname(os.path.abspath(file)), stack), list(command))
    if code < 0:
        # It ends as the command did, so that bench can tell how.
        if -code != signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    sys.exit(code)


if __name__ == "__main__":
    main(*sys.argv[1:])
