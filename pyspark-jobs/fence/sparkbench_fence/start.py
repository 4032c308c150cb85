"""Puts a new Python behind the fence: the driver's, a worker's, or one that the user's code runs."""

import os
import pkgutil
import re
import sys

from sparkbench_fence import audit, folders, pinned
from sparkbench_fence.policy import FENCED, decoded, local_places


def _fence_executor(writable: list[str]) -> None:
    """On another machine it has folders of its own, and is not yet behind the kernel's fence."""
    from sparkbench_fence import kernel

    names = ("LOCAL_DIRS", "SPARK_LOCAL_DIRS", "SPARK_EXECUTOR_DIRS")
    own = [os.getcwd(), *(one for name in names for one in re.split("[,:]", os.environ.get(name, "")) if one)]
    folders.use_own_temporary(os.getcwd())
    os.environ[FENCED] = ",".join(own)
    if sys.platform == "linux" and kernel.why_absent() is None:
        kernel.restrict([*writable, *own])


def start() -> None:
    policy = decoded(pkgutil.get_data("sparkbench_fence", "policy") or b"")
    is_worker = bool({"pyspark.daemon", "pyspark.worker"} & set(sys.orig_argv))
    # A Python that a worker starts stays in that worker's folders.
    is_cells = os.environ.pop("SPARKBENCH_POOL", None) is not None
    if FENCED not in os.environ:
        _fence_executor(local_places(policy))
    elif is_cells:
        folders.use_own_temporary()
    # In a local run, workers start in the job's folder. Their relative paths must lead to scratch space too.
    if "work" in policy and (is_worker or is_cells):
        os.chdir(policy["work"][0])
    elif is_cells:
        folders.leave_executors_folder()
    own = [folder for folder in os.environ[FENCED].split(",") if folder]
    audit.install([*local_places(policy), *own], policy["outcomes"][0])
    if "allowed" in policy:
        pinned.install(policy["allowed"])
