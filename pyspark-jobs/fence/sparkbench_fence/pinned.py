"""The kernel knows an allowed folder by its identity, so it is never removed. An empty one counts as gone."""

import os
from typing import Any


def install(folders: list[str]) -> None:
    """Lets code remove such a folder and make it again, as jobs do before they write."""

    def passing_over(original: Any) -> Any:
        def function(path: Any, *args: Any, **keywords: Any) -> Any:
            is_pinned = keywords.get("dir_fd") is None and os.fsdecode(os.path.realpath(path)) in folders
            return None if is_pinned and not os.listdir(path) else original(path, *args, **keywords)

        os.supports_dir_fd.add(function)
        return function

    os.rmdir, os.mkdir = passing_over(os.rmdir), passing_over(os.mkdir)
