package sparkbench.fence;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.internal.SQLConf$;

/** Decides which names in which catalogs may change. */
final class Names {
    static final String SESSION = "spark_catalog";

    private static String setting(String key, String otherwise) {
        SQLConf conf = SQLConf$.MODULE$.get();
        return conf.getConfString(key, otherwise);
    }

    static List of(String database, String name) {
        List parts = new ArrayList();
        parts.add(database);
        if (name != null) parts.add(name);
        return parts;
    }

    /** Whether changes to a name outlive the application, other than as files that may be written. */
    private static boolean lasts(String catalog, List parts) throws IOException {
        String key = "spark.sql.catalog." + catalog;
        String plugin = setting(key, "");
        if (plugin.contains(".iceberg.") && setting(key + ".type", "").equals("hadoop")) {
            // Such a catalog is nothing but its folders.
            return !Policy.isWritable(Place.of(setting(key + ".warehouse", "") + "/" + String.join("/", parts)));
        }
        if (!catalog.equals(SESSION)) return true;
        boolean isSparksOwn = plugin.isEmpty() || plugin.equals("builtin") || plugin.endsWith(".DeltaCatalog");
        return !isSparksOwn || setting("spark.sql.catalogImplementation", "in-memory").equals("hive");
    }

    static void checkIfLasting(String catalog, List parts) throws IOException {
        if (lasts(catalog, parts)) check(catalog, parts);
        else Notes.changed(true);
    }

    /** `parts` are a database, and perhaps a table, view or function in it. */
    static void check(String catalog, List parts) {
        if (!parts.isEmpty() && Policy.isScratchDatabase((String) parts.get(0))) {
            StandIns.made(((String) parts.get(parts.size() - 1)).toLowerCase());
            Notes.changed(true);
            return;
        }
        String name = String.join(".", parts);
        String whole = catalog + "." + name;
        // A lone word would be taken for a format.
        boolean hasShortName = parts.size() > 1 && catalog.equals(setting("spark.sql.defaultCatalog", SESSION));
        if (!Policy.allowsName(whole) && !(hasShortName && Policy.allowsName(name))) {
            throw Notes.refusedName("name", hasShortName ? name : whole);
        }
        Notes.changed(false);
    }
}
