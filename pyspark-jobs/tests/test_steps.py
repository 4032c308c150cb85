import json

from sparkbench.steps import LIVE, follow


def line(cell):
    return json.dumps({"type": "step", "cell": cell, "phase": "sample"}, ensure_ascii=False).encode() + b"\n"


def test_a_live_worker_waits_for_the_rest_of_a_line_and_ends_when_told(tmp_path, monkeypatch):
    monkeypatch.setenv(LIVE, "1")
    path = tmp_path / "steps.jsonl"
    middle = line("Ω").index("Ω".encode()) + 1
    path.write_bytes(line("a") + line("Ω")[:middle])
    later = [line("Ω")[middle:], b'{"type": "close"}\n' + line("never")]
    idle = []

    def on_idle(count):
        idle.append(count)
        with path.open("ab") as file:
            file.write(later.pop(0))

    assert [(index, step["cell"]) for index, step in follow(path, on_idle)] == [(0, "a"), (1, "Ω")]
    assert idle == [1, 2]


def test_by_hand_a_job_ends_where_a_killed_run_left_its_steps(tmp_path, monkeypatch):
    monkeypatch.delenv(LIVE, raising=False)
    path = tmp_path / "steps.jsonl"
    path.write_bytes(line("a") + line("b")[:9])
    assert [step["cell"] for _, step in follow(path, print)] == ["a"]
