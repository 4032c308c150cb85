package sparkbench.fence;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Scanner;

/** What this application may change. src/driver/fence/policy.ts says what each key means. */
final class Policy {
    private static final Map VALUES = read();
    private static List scratch;
    private static List allowed;

    /** Keys and values, each ended by a zero byte. */
    private static Map read() {
        Map values = new HashMap();
        Scanner words = new Scanner(Policy.class.getResourceAsStream("/sparkbench_fence/policy"), "UTF-8");
        for (words.useDelimiter("\0"); words.hasNext(); ) {
            String key = words.next();
            if (!values.containsKey(key)) values.put(key, new ArrayList());
            ((List) values.get(key)).add(words.next());
        }
        words.close();
        return values;
    }

    static List all(String key) {
        return VALUES.containsKey(key) ? (List) VALUES.get(key) : new ArrayList();
    }

    static String one(String key) {
        return VALUES.containsKey(key) ? (String) all(key).get(0) : null;
    }

    private static List places(List texts) throws IOException {
        List places = new ArrayList();
        for (Object text : texts) if (!text.equals("")) places.add(Place.of((String) text));
        return places;
    }

    /** An executor's own folders are known only where it runs. */
    private static List ownFolders() {
        String fenced = System.getenv("SPARKBENCH_FENCED");
        String folders = fenced != null ? fenced
                : System.getProperty("user.dir") + "," + variable("LOCAL_DIRS") + "," + variable("SPARK_EXECUTOR_DIRS");
        return java.util.Arrays.asList(folders.split("[,:]"));
    }

    private static String variable(String name) {
        return System.getenv(name) == null ? "" : System.getenv(name);
    }

    private static synchronized void resolve() throws IOException {
        if (allowed != null) return;
        scratch = places(all("scratch"));
        scratch.addAll(places(ownFolders()));
        allowed = places(all("allowed"));
    }

    private static boolean anyHolds(List folders, Place place) {
        for (Object folder : folders) if (((Place) folder).holds(place)) return true;
        return false;
    }

    static boolean isScratch(Place place) throws IOException {
        resolve();
        if (anyHolds(scratch, place)) return true;
        // YARN and catalogs choose for themselves where these folders are.
        for (String name : place.path.split("/")) {
            if (name.equals(".sparkStaging") || isScratchDatabase(name.replaceFirst("\\.db$", ""))) return true;
        }
        return false;
    }

    static boolean isAllowed(Place place) throws IOException {
        resolve();
        return anyHolds(allowed, place);
    }

    static boolean isWritable(Place place) throws IOException {
        return isScratch(place) || isAllowed(place);
    }

    /** The kernel knows such a folder by its identity, so it is made ahead of time and is never removed. */
    static boolean isPinned(Place place) throws IOException {
        resolve();
        for (Object one : scratch) if (((Place) one).toString().equals(place.path)) return true;
        for (Object one : allowed) if (((Place) one).toString().equals(place.path)) return true;
        return false;
    }

    static boolean isScratchDatabase(String name) {
        return name.equalsIgnoreCase(one("database"));
    }

    /** A table, a database, a function or a format. */
    static boolean allowsName(String name) {
        return all("names").contains(name.toLowerCase());
    }
}
