package sparkbench.fence;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.Identifier;

/** Guards plans as Spark's parser or a writer gives them, while tables still have the names that the user wrote. */
public final class Statements {
    private static final Pattern CHANGES_A_TABLE = Pattern.compile(
            "InsertIntoStatement|AppendData|Overwrite.*|(MergeInto|Update|DeleteFrom|Truncate|Drop|Rename)Table"
                    + "|(Create|Replace)Table(AsSelect)?|SaveAsV1TableCommand|LoadData");

    private static volatile Set inputs = new HashSet();

    /** Declared tables are temporary views. A new table of the same name would be hidden behind one. */
    public static void protect(List names) {
        inputs = new HashSet(names);
    }

    /** The name of the table that a plan makes or changes, in lower case. Null if it has none, or computes it. */
    private static String targetOf(Object plan) throws Exception {
        String kind = plan.getClass().getSimpleName();
        if (kind.equals("UnresolvedWith")) return targetOf(Reflect.first(plan));
        if (!CHANGES_A_TABLE.matcher(kind).matches()) return null;
        Object target = Reflect.first(plan);
        if (target == null) return null;
        if (target.getClass().getSimpleName().equals("SubqueryAlias")) target = Reflect.get(target, "child");
        if (target instanceof CatalogTable) return ((CatalogTable) target).identifier().unquotedString().toLowerCase();
        if (!target.getClass().getSimpleName().matches("Unresolved(Relation|Identifier|Table|TableOrView)")) return null;
        return String.join(".", Reflect.items(Reflect.first(target))).toLowerCase();
    }

    public static void analyzing(Object analyzer, String method, Object[] arguments) throws Exception {
        Object plan = arguments[0];
        if (!plan.getClass().getName().endsWith(".WriteToStreamStatement")) {
            String target = targetOf(plan);
            checkNoInput(target);
            if (target != null) StandIns.analyzing(plan, target);
            return;
        }
        scala.Tuple2 name = (scala.Tuple2) Reflect.get(plan, "catalogAndIdent");
        Object sink = Reflect.get(plan, "sink");
        if (name == null) Commands.checkTable(sink, null, null);
        else Commands.checkTable(sink, (CatalogPlugin) name._1(), (Identifier) name._2());
        if (!Sinks.keepsNothing(sink)) Notes.wroteRows();
    }

    /** A writer looks its table up, and may drop it, before it makes a plan. */
    public static void savingTable(Object writer, String method, Object[] arguments) {
        checkNoInput(((String) arguments[0]).replace("`", "").toLowerCase());
    }

    private static void checkNoInput(String name) {
        if (inputs.contains(name)) throw Notes.refusedName("name", name);
    }
}
