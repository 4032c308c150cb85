package sparkbench.fence;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;

/** In the scratch database, temporary views stand in for the user's tables. One would hide a new table of its name. */
public final class StandIns {
    private static SessionCatalog catalog;
    private static Set views = new HashSet();
    private static boolean inSetup;
    /** The table of the latest IF NOT EXISTS. */
    private static String kept;

    public static synchronized void are(SessionCatalog session, List names) {
        catalog = session;
        views = new HashSet(names);
        kept = null;
    }

    /** A setup's tables are its own, however it makes them. */
    public static synchronized void settingUp(boolean is) {
        inSetup = is;
    }

    /** `plan` is about to make or change the table `target`. */
    static synchronized void analyzing(Object plan, String target) throws Exception {
        String[] parts = target.split("\\.");
        String name = parts[parts.length - 1];
        boolean isInScratch = parts.length == 1 || Policy.isScratchDatabase(parts[parts.length - 2]);
        if (!isInScratch || inSetup || !views.contains(name) || catalog.getRawTempView(name).isEmpty()) return;
        String kind = plan.getClass().getSimpleName();
        kept = null;
        if (!kind.matches("CreateTable.*|SaveAsV1TableCommand")) return;
        String mode = Reflect.has(plan, "mode") ? Reflect.get(plan, "mode").toString()
                : Boolean.TRUE.equals(Reflect.get(plan, "ignoreIfExists")) ? "Ignore" : "ErrorIfExists";
        if (mode.equals("Ignore")) kept = name;
        else if (!mode.equals("Overwrite")) {
            throw new SecurityException(name + " is one of your tables, which is read-only by that name. "
                    + "To write to it, give its database too, and name it in --allow-write");
        }
    }

    /** The scratch database is getting a table of this name. */
    static synchronized void made(String name) {
        if (!name.equals(kept) && views.remove(name)) catalog.dropTempView(name);
    }
}
