"""Python imports this as it starts, since the fence's jar is on its path."""

import importlib.machinery
import importlib.util
import os
import sys
import traceback

try:
    # Another program, such as a cloud's command line, may run on a Python that is too old for the rest.
    if sys.version_info >= (3, 10):  # noqa: UP036
        from sparkbench_fence.start import start

        start()
except Exception:
    # Python would go on unguarded.
    traceback.print_exc()
    os._exit(1)

# The user's or the system's own module of this name.
_others = [
    folder for folder in sys.path if os.path.abspath(folder) != os.path.abspath(os.path.dirname(__file__))
]
_spec = importlib.machinery.PathFinder.find_spec("sitecustomize", _others)
if _spec and _spec.loader:
    _spec.loader.exec_module(importlib.util.module_from_spec(_spec))
