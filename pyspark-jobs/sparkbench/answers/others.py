"""The results of an execution beside its main one: its earlier queries, and all that it leaves."""

import os
import traceback
from collections.abc import Callable

from pyspark.sql import DataFrame

from sparkbench.answers.take import NeedsSimplerTypes, Rows, Taken
from sparkbench.isolation.places import is_inside
from sparkbench.isolation.sandbox import Sandbox
from sparkbench.jvm.files import Files
from sparkbench.jvm.plan import traits_of
from sparkbench.messages import Answer, Rules, Step, Stored, Workload
from sparkbench.problem import BenchProblem
from sparkbench.writing.left import left_by
from sparkbench.writing.reads import Reads


def _rules_for_others(rules: Rules) -> Rules:
    """A column's number means the main result's. src/answer/results.ts has the same rule."""
    return {
        "ordered": False,
        "orderedBy": [],
        "ignore": [column for column in rules["ignore"] if not column.isdigit()],
        "anyListOrder": [column for column in rules["anyListOrder"] if not column.isdigit()],
        "byName": False,
    }


class Others:
    """Made once the setup has run, since what that made is no result of the variant's."""

    def __init__(
        self,
        sandbox: Sandbox,
        workload: Workload,
        step: Step,
        index: int,
        taken: dict[str, Taken],
        reads: Reads,
    ) -> None:
        self._sandbox = sandbox
        self._workload = workload
        self._step = step
        self._index = index
        self._taken = taken
        self._reads = reads
        self._queries = 0
        self._results: list[Answer] = []
        self.only_named: list[str] = []
        self._is_saved = False
        self._writes = sandbox.fence.take_file_writes(keep=True)
        set_up = left_by(sandbox, self._writes) if "setup" in workload else []
        self._set_up = {one.label: one.state() for one in set_up}
        reads.forget()

    def _take(self, name: str, frame: DataFrame, written: Stored | None) -> Answer | None:
        spark, step = self._sandbox.session.spark, self._step
        taken = self._taken.setdefault(name, Taken())
        if step["phase"] == "save":
            if step["result"] == name:
                Rows(spark, frame, step["rules"], taken).save(step["saveTo"])
                self._is_saved = True
            return None
        file = f"step-{self._index}-{len(self._results) + 1}.arrow"
        while True:
            try:
                rows = Rows(spark, frame, _rules_for_others(self._workload["rules"]), taken)
                result: Answer = {**rows.as_other(file, is_stored=written is not None), "name": name}
            except NeedsSimplerTypes:
                continue
            return {**result, "written": written} if written else result

    def _add(
        self, name: str, read: Callable[[], tuple[DataFrame, Stored | None]], is_read: bool = False
    ) -> None:
        try:
            result = self._take(name, *read())
        except Exception:
            # Such as a view of a table that was dropped. The variant itself has done nothing wrong.
            traceback.print_exc()
            self.only_named.append(name)
            return
        if result:
            self._results.append({**result, "isRead": True} if is_read else result)

    def add_query(self, frame: DataFrame) -> None:
        traits = traits_of(frame)
        if traits.get("limited") and "sortedBy" not in traits:
            self.only_named.append("a preview with a LIMIT and no order")
            return
        self._queries += 1
        self._add(f"query {self._queries}", lambda: (frame, None))

    def add_left(self, output: str | None) -> None:
        """`output` is the place of the main result, if that was written."""
        sandbox = self._sandbox
        spark = sandbox.session.spark
        writes = sandbox.fence.take_file_writes(keep=False)
        inputs = {f"cache {name.lower()}" for name in self._workload["tables"]}
        left = [
            one
            for one in left_by(sandbox, self._writes + writes)
            if one.label.lower() not in inputs
            and not (output and one.location and is_inside(one.location, output))
            and not (one.label in self._set_up and one.state() == self._set_up[one.label])
        ]
        # Their names are new in each execution.
        temporary = [one.folder for one in writes if not sandbox.is_own(one.folder)]
        read = self._reads.last_names(spark) if left or temporary else set()
        if any(
            os.path.basename(one).lower() not in read and Files(spark).listing(one, False)
            for one in temporary
        ):
            self.only_named.append("what it writes to other folders")
        for one in left:
            if one.read is None:
                self.only_named.append(one.label)
                continue
            last_name = (
                os.path.basename(one.name) if one.kind in ("file", "folder") else one.name.split(".")[-1]
            )
            # A DataFrame reads its cache without naming it.
            is_read = last_name.lower() in read or (one.kind == "cache" and self._workload["kind"] != "sql")
            self._add(one.label, one.read, is_read)

    def added_to(self, main: Answer | None) -> Answer | None:
        """A step that saves a result has no answer."""
        if self._step["phase"] == "save":
            if not self._is_saved:
                remedy = "Make it give the same results each time."
                raise BenchProblem(f"this execution gave no {self._step['result']}", remedy)
            return None
        answer: Answer = {**(main or {"rows": 0, "digest": ""}), "others": self._results}
        return {**answer, "onlyNamed": list(dict.fromkeys(self.only_named))} if self.only_named else answer
