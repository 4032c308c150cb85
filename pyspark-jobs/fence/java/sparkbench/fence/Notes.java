package sparkbench.fence;

import java.io.FileOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** What the guards have seen. Refusals go to bench at once, since the user's code may swallow the exception. */
public final class Notes {
    static final String REFUSED = "bench's fence refused a write to ";

    private static volatile Consumer toDriver;
    private static volatile boolean touched;
    private static volatile boolean wroteRows;
    private static volatile boolean wroteOutside;
    private static List fileWrites;

    public static void sendThrough(Consumer driver) {
        toDriver = driver;
    }

    /** `needs` is what --allow-write would have to name. */
    static void refused(String kind, String place, String needs) {
        String line = "{\"type\":\"refused\",\"by\":\"spark\",\"kind\":\"" + kind
                + "\",\"place\":" + json(place) + ",\"needs\":" + json(needs) + "}\n";
        if (toDriver != null) toDriver.accept(line);
        else record(line);
    }

    static SecurityException refusedName(String kind, String name) {
        refused(kind, name, name);
        return new SecurityException(REFUSED + name);
    }

    public static void record(String line) {
        try {
            FileOutputStream file = new FileOutputStream(Policy.one("outcomes"), true);
            try {
                file.write(line.getBytes("UTF-8"));
            } finally {
                file.close();
            }
        } catch (IOException elsewhere) {
            // On another machine, only the exception tells.
        }
    }

    private static String json(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char each : text.toCharArray()) {
            if (each >= ' ' && each != '"' && each != '\\') quoted.append(each);
            else quoted.append("\\u").append(Integer.toHexString(0x10000 + each).substring(1));
        }
        return quoted.append('"').toString();
    }

    static void changed(boolean inScratch) {
        touched = true;
        if (!inScratch) wroteOutside = true;
    }

    static void wroteRows() {
        touched = true;
        wroteRows = true;
    }

    static synchronized void writesFiles(Object command) {
        if (fileWrites != null) fileWrites.add(command);
    }

    /** Spark's commands that wrote files since the last call, if that asked to `keep` them. */
    public static synchronized List takeFileWrites(boolean keep) {
        List commands = fileWrites == null ? new ArrayList() : fileWrites;
        fileWrites = keep ? new ArrayList() : null;
        return commands;
    }

    /** Where rows or allowed changes have gone since the last call: "outside", "scratch" or null. */
    public static String takeWrites() {
        String where = wroteOutside ? "outside" : wroteRows ? "scratch" : null;
        wroteRows = false;
        wroteOutside = false;
        return where;
    }

    /** Whether a file or a catalog may have changed since the last call. */
    public static boolean takeTouched() {
        boolean was = touched;
        touched = false;
        return was;
    }
}
