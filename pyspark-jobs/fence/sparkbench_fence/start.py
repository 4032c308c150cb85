"""Puts a new Python behind the fence: the driver's, a worker's, or one that the user's code runs."""

import os
import pkgutil
import re
import sys
import tempfile

from sparkbench_fence import audit, pinned
from sparkbench_fence.policy import FENCED, decoded, local_places, temporary_variables


def _fence_executor(writable: list[str]) -> None:
    """On another machine it has folders of its own, and is not yet behind the kernel's fence."""
    from sparkbench_fence import kernel

    names = ("LOCAL_DIRS", "SPARK_LOCAL_DIRS", "SPARK_EXECUTOR_DIRS")
    own = [os.getcwd(), *(one for name in names for one in re.split("[,:]", os.environ.get(name, "")) if one)]
    os.environ.update(temporary_variables(tempfile.mkdtemp(dir=os.getcwd())))
    os.environ[FENCED] = ",".join(own)
    if sys.platform == "linux" and kernel.why_absent() is None:
        kernel.restrict([*writable, *own])


def start() -> None:
    policy = decoded(pkgutil.get_data("sparkbench_fence", "policy") or b"")
    if FENCED not in os.environ:
        _fence_executor(local_places(policy))
    # In a local run, workers start in the job's folder. Their relative paths must lead to scratch space too.
    elif "work" in policy and {"pyspark.daemon", "pyspark.worker"} & set(sys.orig_argv):
        os.chdir(policy["work"][0])
    own = [folder for folder in os.environ[FENCED].split(",") if folder]
    audit.install([*local_places(policy), *own], policy["outcomes"][0])
    if "allowed" in policy:
        pinned.install(policy["allowed"])
