"""Spark's own grammar and substitution, for the text of a statement."""

import string
from dataclasses import dataclass
from typing import Any

from pyspark.sql import DataFrame, SparkSession

from sparkbench.text.quoting import name_parts

_WHILE_SUBSTITUTING = {
    "spark.sql.variable.substitute": "true",
    # Spark would paste "*********(redacted)" for a name or a value that matches these, such as base_url.
    "spark.redaction.regex": "(?!)",
    "spark.sql.redaction.options.regex": "(?!)",
}
# Spark's lexer knows only capitals. str.upper() could change the length.
_CAPITALS = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)

# Types of token, and labels of statements, in Spark's grammar.
COMMENTS = ("SIMPLE_COMMENT", "BRACKETED_COMMENT")
STRINGS = ("STRING_LITERAL", "DOUBLEQUOTED_STRING")
_QUERIES = ("StatementDefault", "Show", "Describe", "Explain")
_USES = ("Use", "UseNamespace", "SetCatalog")

Parts = tuple[str, ...]


@dataclass(frozen=True)
class Reference:
    """A name that stands where a table's can."""

    name: Parts
    start: int
    end: int
    is_read: bool
    is_cte: bool
    # The statement makes or drops a view of this name.
    is_view: bool
    # Where its alias would go, if it is read and has none.
    alias_at: int | None


@dataclass(frozen=True)
class Parsed:
    # The grammar's label for this kind of statement, such as DropTable.
    label: str
    references: list[Reference]
    parameters: list[str]
    # The catalog or the database that it makes current.
    uses: Parts | None


# A statement is read in its first execution only, since each call into the JVM takes time.
_parsed: dict[str, Parsed] = {}
_blanked: dict[tuple[str, tuple[str, ...]], str] = {}


def folded(name: str) -> Parts:
    return tuple(part.lower() for part in name_parts(name))


def _label(node: Any) -> str:
    return str(node.getClass().getSimpleName()).removesuffix("Context")


def _span(node: Any) -> tuple[int, int]:
    return node.getStart().getStartIndex(), node.getStop().getStopIndex() + 1


def _text(node: Any, sql: str) -> str:
    return sql[slice(*_span(node))]


def _last_child(node: Any) -> Any:
    return node.getChild(node.getChildCount() - 1)


def _scope_of(cte: Any, sql: str) -> tuple[Parts, int, int]:
    """Its name, and the stretch of the statement that can see it."""
    clause = cte.getParent()
    is_recursive = clause.getChild(1).getText() == "RECURSIVE"
    first = _span(cte)[0 if is_recursive else 1]
    return folded(_text(cte.getChild(0), sql)), first, _span(clause.getParent())[1]


def _reference(node: Any, sql: str, scopes: list[tuple[Parts, int, int]]) -> Reference:
    around = node.getParent()
    label = _label(around)
    start, end = _span(node)
    name = folded(sql[start:end])
    is_read = label == "TableName"
    lacks_alias = is_read and not (around.tableAlias() and around.tableAlias().getText())
    return Reference(
        name,
        start,
        end,
        is_read,
        is_cte=any(cte == name and first <= start < last for cte, first, last in scopes),
        is_view=label in ("CreateView", "DropView") or (label == "CacheTable" and bool(around.query())),
        alias_at=_span(around)[1] if lacks_alias else None,
    )


def _tokens(jvm: Any, sql: str) -> Any:
    antlr, grammar = jvm.org.antlr.v4.runtime, jvm.org.apache.spark.sql.catalyst.parser
    lexer = grammar.SqlBaseLexer(antlr.CharStreams.fromString(sql.translate(_CAPITALS)))
    lexer.removeErrorListeners()
    return antlr.CommonTokenStream(lexer)


def _parse(spark: SparkSession, sql: str) -> Parsed:
    jvm: Any = spark._jvm
    rules, trees = jvm.org.apache.spark.sql.catalyst.parser.SqlBaseParser, jvm.org.antlr.v4.runtime.tree.Trees
    parser = rules(_tokens(jvm, sql))
    parser.removeErrorListeners()
    is_spark_3 = spark.version.startswith("3.")
    tree = parser.singleStatement() if is_spark_3 else parser.compoundOrSingleStatement()
    scopes = [_scope_of(cte, sql) for cte in trees.findAllRuleNodes(tree, rules.RULE_namedQuery)]
    names = trees.findAllRuleNodes(tree, rules.RULE_identifierReference)
    references = [_reference(node, sql, scopes) for node in names]
    if parser.getNumberOfSyntaxErrors() > 0:
        return Parsed("Unknown", references, [], None)
    with_colon = [colon.getParent() for colon in trees.findAllTokenNodes(tree, rules.COLON)]
    markers = [node for node in with_colon if _label(node).startswith("NamedParameter")]
    statement = (tree if is_spark_3 else tree.getChild(0)).getChild(0)
    label = _label(statement)
    return Parsed(
        label,
        references,
        parameters=[_text(_last_child(marker), sql).strip("`") for marker in markers],
        uses=folded(_text(_last_child(statement), sql)) if label in _USES else None,
    )


def parsed(spark: SparkSession, sql: str) -> Parsed:
    """A syntax error is left for Spark to report."""
    if sql not in _parsed:
        _parsed[sql] = _parse(spark, sql)
    return _parsed[sql]


def is_query(spark: SparkSession, sql: str) -> bool:
    """SHOW, DESCRIBE and EXPLAIN count. What only an extension can parse, such as VACUUM, does not."""
    return parsed(spark, sql).label.startswith(_QUERIES)


def blanked(spark: SparkSession, sql: str, types: tuple[str, ...] = COMMENTS + STRINGS) -> str:
    """With spaces in place of the tokens of these types. A hint is no comment."""
    if (sql, types) not in _blanked:
        jvm: Any = spark._jvm
        lexer = jvm.org.apache.spark.sql.catalyst.parser.SqlBaseLexer
        tokens = _tokens(jvm, sql)
        tokens.fill()
        letters = list(sql)
        for name in types:
            for token in tokens.getTokens(0, tokens.size() - 1, getattr(lexer, name)) or []:
                start, end = token.getStartIndex(), token.getStopIndex() + 1
                letters[start:end] = " " * (end - start)
        _blanked[sql, types] = "".join(letters)
    return _blanked[sql, types]


def gives_rows(result: DataFrame) -> bool:
    """Of what `spark.sql` returned. Most commands have no columns, and SET echoes what it was given."""
    if result._jdf.schema().isEmpty():
        return False
    plan = result._jdf.queryExecution().analyzed()
    is_assignment = (
        plan.nodeName() == "SetCommand" and plan.kv().isDefined() and plan.kv().get()._2().isDefined()
    )
    return not is_assignment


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


def check_syntax(spark: SparkSession, sql: str) -> None:
    """Raises Spark's own ParseException, and runs nothing."""
    spark._jsparkSession.sessionState().sqlParser().parsePlan(sql)
