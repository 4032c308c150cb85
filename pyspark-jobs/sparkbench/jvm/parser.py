"""Spark's own grammar and substitution, for the text of a statement."""

import string
from dataclasses import dataclass
from typing import Any

from pyspark.sql import SparkSession

_WHILE_SUBSTITUTING = {
    "spark.sql.variable.substitute": "true",
    # Spark would paste "*********(redacted)" for a name or a value that matches these, such as base_url.
    "spark.redaction.regex": "(?!)",
    "spark.sql.redaction.options.regex": "(?!)",
}
# Spark's lexer knows only capitals. str.upper() could change the length.
_CAPITALS = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)


@dataclass(frozen=True)
class Reference:
    """A name that stands where a table's can."""

    start: int
    end: int
    is_read: bool
    # Where its alias would go, if it is read and has none.
    alias_at: int | None
    # The names of the CTEs that it can see, as they are written.
    ctes: tuple[str, ...]


def _span(node: Any) -> tuple[int, int]:
    return node.getStart().getStartIndex(), node.getStop().getStopIndex() + 1


def _scope_of(cte: Any, sql: str) -> tuple[str, int, int]:
    """Its name, and the stretch of the statement that can see it."""
    clause = cte.getParent()
    is_recursive = clause.getChild(1).getText() == "RECURSIVE"
    return (
        sql[slice(*_span(cte.getChild(0)))],
        _span(cte)[0 if is_recursive else 1],
        _span(clause.getParent())[1],
    )


def references_in(spark: SparkSession, sql: str) -> list[Reference]:
    """A syntax error is left for Spark to report."""
    jvm: Any = spark._jvm
    antlr, grammar = jvm.org.antlr.v4.runtime, jvm.org.apache.spark.sql.catalyst.parser
    lexer = grammar.SqlBaseLexer(antlr.CharStreams.fromString(sql.translate(_CAPITALS)))
    parser = grammar.SqlBaseParser(antlr.CommonTokenStream(lexer))
    lexer.removeErrorListeners()
    parser.removeErrorListeners()
    tree = parser.singleStatement() if spark.version.startswith("3.") else parser.compoundOrSingleStatement()
    find, rules = antlr.tree.Trees.findAllRuleNodes, grammar.SqlBaseParser
    scopes = [_scope_of(cte, sql) for cte in find(tree, rules.RULE_namedQuery)]
    found = []
    for node in find(tree, rules.RULE_identifierReference):
        around = node.getParent()
        is_read = around.getClass().getSimpleName() == "TableNameContext"
        lacks_alias = is_read and not (around.tableAlias() and around.tableAlias().getText())
        start, end = _span(node)
        ctes = tuple(name for name, first, last in scopes if first <= start < last)
        found.append(Reference(start, end, is_read, _span(around)[1] if lacks_alias else None, ctes))
    return found


def substituted(spark: SparkSession, sql: str) -> str:
    """Substitution is on only for this call, so that parameters, paths and columns' names stay text."""
    jvm: Any = spark._jvm
    conf = spark._jsparkSession.sessionState().conf()
    before = {key: conf.getConfString(key) for key in _WHILE_SUBSTITUTING if conf.contains(key)}
    # It takes the settings of the thread's session, and a variant may have started this thread.
    jvm.org.apache.spark.sql.SparkSession.setActiveSession(spark._jsparkSession)
    for key, value in _WHILE_SUBSTITUTING.items():
        conf.setConfString(key, value)
    try:
        return str(jvm.org.apache.spark.sql.internal.VariableSubstitution().substitute(sql))
    finally:
        for key in _WHILE_SUBSTITUTING:
            if key in before:
                conf.setConfString(key, before[key])
            else:
                conf.unsetConf(key)
