package sparkbench.fence;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.ReturnAnswer;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.SupportsNamespaces;
import org.apache.spark.sql.execution.datasources.InsertIntoHadoopFsRelationCommand;

/** Guards each command once Spark has resolved its names, and before any part of it runs. */
public final class Commands {
    private static final Pattern ONLY_READS =
            Pattern.compile("(Show|Describe|Explain|List|Refresh|Cache|Uncache|SetCatalogAndNamespace).*");
    /** IF NOT EXISTS may leave all as it is, which only the metastore's guard can tell. */
    private static final Pattern ONLY_DEFINES = Pattern.compile("Create(DataSourceTable|Table|View)Command");
    private static final Pattern WRITES_ROWS =
            Pattern.compile("AppendData|Overwrite.*|ReplaceData|WriteDelta|InsertOnlyMerge|DeleteFrom.*|Truncate.*");
    private static final Pattern OF_SPARK =
            Pattern.compile("org\\.apache\\.spark\\.sql\\.(catalyst|execution|hive)\\..*");
    /** Delta changes nothing but files and the metastore, which have their own guards. */
    private static final Pattern OF_DELTA = Pattern.compile("(org\\.apache\\.spark\\.sql|io)\\.delta\\..*");

    public static void planning(Object planner, String method, Object[] arguments) throws Exception {
        Object plan = arguments[0] instanceof ReturnAnswer ? ((ReturnAnswer) arguments[0]).child() : arguments[0];
        if (!(plan instanceof Command)) return;
        String type = plan.getClass().getName();
        String name = plan.getClass().getSimpleName();
        if (ONLY_READS.matcher(name).matches() || ONLY_DEFINES.matcher(name).matches()) return;
        if (OF_DELTA.matcher(type).matches()) {
            if (name.matches("(Delete|Update|MergeInto)Command")) Notes.wroteRows();
            return;
        }
        Object target = plan instanceof InsertIntoHadoopFsRelationCommand
                ? Reflect.get(plan, "catalogTable")
                : Reflect.first(plan);
        if (Reflect.isA(target, "org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation")) {
            target = Reflect.get(target, "relation");
        }
        boolean isRelation = Reflect.isA(target, "org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation");
        if (isRelation && Sinks.keepsNothing(Reflect.get(target, "table"))) return;
        if (Reflect.isCalledFrom("ExplainCommand.")) return;

        if (!OF_SPARK.matcher(type).matches()) Sinks.checkFormat(name.toLowerCase());
        else if (isRelation) checkTable(Reflect.get(target, "table"), catalogOf(target), identifierOf(target));
        else if (target != null) checkName(name, target);
        if (name.equals("RenameTable")) checkNewName(catalogOf(target), identifierOf(target), plan);
        if (WRITES_ROWS.matcher(name).matches()) Notes.wroteRows();
        if (plan instanceof InsertIntoHadoopFsRelationCommand && target == null) Notes.writesFiles(plan);
    }

    private static CatalogPlugin catalogOf(Object resolved) throws Exception {
        return (CatalogPlugin) Reflect.get(resolved, "catalog");
    }

    private static Identifier identifierOf(Object resolved) throws Exception {
        return (Identifier) Reflect.get(resolved, "identifier");
    }

    /** The session's catalog can give any name to a table that lives in another system. */
    static void checkTable(Object table, CatalogPlugin catalog, Identifier name) throws Exception {
        // A MERGE, an UPDATE or a DELETE wraps its table.
        if (table.getClass().getSimpleName().equals("RowLevelOperationTable")) table = Reflect.get(table, "table");
        if (catalog != null && name != null) checkIdentifier(catalog, name);
        if (catalog == null || catalog.name().equals(Names.SESSION)) Sinks.check(table);
    }

    private static void checkName(String command, Object target) throws Exception {
        if (target instanceof CatalogTable) target = ((CatalogTable) target).identifier();
        String kind = target.getClass().getSimpleName();
        if (target instanceof TableIdentifier) {
            // A temporary view has no database.
            String database = (String) Reflect.get(target, "database");
            if (database == null || database.equals("global_temp")) return;
            Names.checkIfLasting(Names.SESSION, Names.of(database, ((TableIdentifier) target).table()));
        } else if (kind.equals("ResolvedNamespace")) {
            CatalogPlugin catalog = catalogOf(target);
            List parts = Reflect.items(Reflect.get(target, "namespace"));
            boolean isThere = command.equals("CreateNamespace")
                    && catalog instanceof SupportsNamespaces
                    && ((SupportsNamespaces) catalog).namespaceExists((String[]) parts.toArray(new String[0]));
            if (!isThere) Names.checkIfLasting(catalog.name(), parts);
        } else if (kind.matches("Resolved(Identifier|Table|PersistentView|PersistentFunc|V2View)")) {
            checkIdentifier(catalogOf(target), identifierOf(target));
        }
    }

    private static void checkIdentifier(CatalogPlugin catalog, Identifier name) throws Exception {
        List parts = new ArrayList(Arrays.asList(name.namespace()));
        boolean isPath = name.getClass().getName().endsWith(".PathIdentifier")
                || (parts.equals(Arrays.asList(new String[] {"delta"})) && name.name().contains("/"));
        // Variables are in the first. The others hold what one of Iceberg's procedures is working on.
        boolean isTemporary = catalog.getClass().getSimpleName()
                .matches("FakeSystemCatalog\\$|Spark(Cached|Rewrite)TableCatalog");
        parts.add(name.name());
        if (!isPath && !isTemporary) Names.checkIfLasting(catalog.name(), parts);
    }

    private static void checkNewName(CatalogPlugin catalog, Identifier old, Object rename) throws Exception {
        List parts = Reflect.items(Reflect.get(rename, "newName"));
        if (parts.size() == 1) parts.addAll(0, Arrays.asList(old.namespace()));
        else if (parts.get(0).equals(catalog.name())) parts.remove(0);
        Names.checkIfLasting(catalog.name(), parts);
    }

    /** Spark runs a procedure as it resolves the call. Only Iceberg's go on to meet a guard. */
    public static void calling(Object catalog, String method, Object[] arguments) {
        if (catalog instanceof CatalogPlugin && !catalog.getClass().getName().startsWith("org.apache.iceberg.")) {
            Identifier procedure = (Identifier) arguments[0];
            List parts = new ArrayList(Arrays.asList(procedure.namespace()));
            parts.add(procedure.name());
            Names.check(((CatalogPlugin) catalog).name(), parts);
        }
    }
}
