import json

import pytest

from sparkbench.problem import describe, is_users_file


def cell(source):
    return {"kind": "rdd", "file": "/suite/v.py", "source": source, "imports": ["/suite"]}


@pytest.mark.parametrize(
    ("source", "message", "line"),
    [
        ("x = 1\ndef broken(:\n", "SyntaxError", 2),
        ("import json\n\njson.loads('{')\n", "JSONDecodeError", 3),
    ],
)
def test_the_place_is_the_last_line_of_the_users_own_file(source, message, line):
    with pytest.raises(Exception, match=".") as caught:
        exec(compile(source, "/suite/v.py", "exec"), {})
    problem = describe(caught.value, cell(source))
    assert problem["message"].startswith(message)
    assert (problem["file"], problem["line"], problem["text"]) == (
        "/suite/v.py",
        line,
        source.split("\n")[line - 1],
    )


def test_a_python_that_is_installed_under_the_suite_is_not_the_users_code():
    assert not is_users_file(json.__file__, ["/"])
    assert not is_users_file("/suite/.venv/lib/site-packages/numpy/core.py", ["/suite"])
    assert is_users_file("/suite/package/module.py", ["/suite"])
