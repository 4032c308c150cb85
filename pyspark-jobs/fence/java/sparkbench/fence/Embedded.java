package sparkbench.fence;

import java.io.File;
import java.io.IOException;
import java.nio.file.attribute.FileAttribute;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Derby writes to its folder even to be read, and a catalog in SQLite gets the scratch database. So Spark has a copy. */
public final class Embedded {
    private static final Pattern DERBY = Pattern.compile(
            "jdbc:derby:(?:.*;databaseName=)?(?:directory:)?(?!//|memory:|classpath:|jar:)([^;]+).*");
    private static final Pattern SQLITE = Pattern.compile("jdbc:sqlite:(?:file:)?(?!:)([^?]+).*");

    private static final Map COPIES = new HashMap();
    private static final List FOLDERS = new ArrayList();

    public static synchronized void connecting(Object driver, String method, Object[] arguments) throws Exception {
        String url = String.valueOf(arguments[0]);
        Matcher found = DERBY.matcher(url);
        boolean isDerby = found.matches();
        if (!isDerby) found = SQLITE.matcher(url);
        if (!isDerby && !(found.matches() && Reflect.isCalledFrom("org.apache.iceberg."))) return;

        File database = new File(found.group(1));
        String home = isDerby ? System.getProperty("derby.system.home") : null;
        if (!database.isAbsolute() && home != null) database = new File(home, found.group(1));
        Place place = new Place(database.toURI());
        if (Policy.isWritable(place)) {
            boolean isEmpty = database.isDirectory() && database.list().length == 0;
            if (isDerby && isEmpty && url.contains("create=true")) createIn(database, (Driver) driver);
            return;
        }
        if (Policy.allowsName("jdbc") && Reflect.isCalledFrom("org.apache.spark.sql.execution.datasources.jdbc.")) {
            // Rows that were allowed through must not be lost in a copy.
            throw Files.refusal(place, !database.exists());
        }
        FOLDERS.add(isDerby ? place.path : new File(place.path).getParent());
        arguments[0] = url.substring(0, found.start(1)) + copyOf(place.path) + url.substring(found.end(1));
    }

    /** What must be writable for the databases that were copied to be used themselves. */
    public static synchronized List folders() {
        return new ArrayList(FOLDERS);
    }

    private static File temporary() throws IOException {
        return new File(java.nio.file.Files.createTempDirectory("database", new FileAttribute[0]).toFile(), "copy");
    }

    /** An allowed folder was made ahead of time, and Derby makes a database only where there is none. */
    private static void createIn(File folder, Driver derby) throws Exception {
        File made = temporary();
        derby.connect("jdbc:derby:" + made + ";create=true", new Properties()).close();
        try {
            derby.connect("jdbc:derby:" + made + ";shutdown=true", new Properties());
        } catch (SQLException closed) {
            // This is how Derby reports success.
        }
        for (String name : made.list()) copy(new File(made, name), new File(folder, name));
    }

    private static String copyOf(String path) throws IOException {
        if (!COPIES.containsKey(path)) {
            File copy = temporary();
            copy(new File(path), copy);
            copy(new File(path + "-wal"), new File(copy + "-wal"));
            COPIES.put(path, copy.getPath());
        }
        return (String) COPIES.get(path);
    }

    private static void copy(File from, File to) throws IOException {
        if (!from.exists() || from.getName().endsWith(".lck")) return;
        java.nio.file.Files.copy(from.toPath(), to.toPath(), new java.nio.file.CopyOption[0]);
        if (from.isDirectory()) for (String name : from.list()) copy(new File(from, name), new File(to, name));
    }
}
