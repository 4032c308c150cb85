package sparkbench.fence;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.apache.spark.sql.catalyst.catalog.CatalogDatabase;
import org.apache.spark.sql.catalyst.catalog.CatalogFunction;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTablePartition;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalog;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogWithListener;
import org.apache.spark.sql.catalyst.catalog.InMemoryCatalog;

/** Guards the session's catalog where it is stored, which SQL, writers and `spark.catalog` all go through. */
public final class Metastore {
    public static void changing(Object listening, String method, Object[] arguments) throws Exception {
        ExternalCatalog catalog = ((ExternalCatalogWithListener) listening).unwrapped();
        if (catalog instanceof InMemoryCatalog) {
            Notes.changed(true);
            return;
        }
        List name = nameIn(method, arguments);
        String database = (String) name.get(0);
        if (method.equals("createDatabase") && catalog.databaseExists(database)) return;
        Names.check(Names.SESSION, name);
        if (method.equals("renameTable")) Names.check(Names.SESSION, Names.of(database, (String) arguments[2]));
        if (!method.matches("(drop|rename)(Database|Table|Partitions)") || !catalog.databaseExists(database)) return;

        // The metastore deletes and moves files itself, on a machine of its own.
        if (name.size() == 1) checkFolder(catalog.getDatabase(database).locationUri());
        List tables = name.size() == 1 ? Reflect.items(catalog.listTables(database)) : name.subList(1, 2);
        for (Object table : tables) checkOwnedFolders(catalog, database, (String) table);
    }

    private static List nameIn(String method, Object[] arguments) throws Exception {
        Object first = arguments[0];
        if (first instanceof CatalogDatabase) return Names.of(((CatalogDatabase) first).name(), null);
        if (first instanceof CatalogTable) {
            return Names.of(((CatalogTable) first).database(), ((CatalogTable) first).identifier().table());
        }
        Object second = arguments[1];
        if (second instanceof CatalogFunction) second = ((CatalogFunction) second).identifier().funcName();
        return Names.of((String) first, (String) second);
    }

    private static void checkOwnedFolders(ExternalCatalog catalog, String database, String name) throws Exception {
        if (!catalog.tableExists(database, name)) return;
        CatalogTable table = catalog.getTable(database, name);
        boolean purges = table.properties().contains("external.table.purge");
        if (!table.tableType().name().equals("MANAGED") && !purges) return;
        checkFolder(table.location());
        if (Reflect.items(table.partitionColumnNames()).isEmpty()) return;
        for (Object partition : Reflect.items(catalog.listPartitions(database, name, scala.Option.empty()))) {
            checkFolder(((CatalogTablePartition) partition).location());
        }
    }

    private static void checkFolder(URI folder) throws IOException {
        Place place = new Place(folder);
        if (!Files.permits(place)) throw Files.refusal(place, false);
    }
}
