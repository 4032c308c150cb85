package sparkbench.fence.cells;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Notes the files and jars that a cell adds to its application, and stops one that other cells must not meet. */
public final class Additions {
    private static final String TEMPORARY = System.getProperty("java.io.tmpdir");

    /** Null while no cell is executing. */
    private static List asked;
    private static List permitted;

    /** `only` has a line for each addition that may be made, in order. Null permits any. */
    public static synchronized void watch(String only) {
        asked = new ArrayList();
        permitted = only == null ? null : java.util.Arrays.asList(only.split("\n"));
    }

    /** A line for each addition since `watch`, whether or not it was stopped. */
    public static synchronized String take() {
        String lines = String.join("\n", asked);
        asked = null;
        return lines;
    }

    public static synchronized void adding(Object context, String method, Object[] arguments) throws IOException {
        String place = (String) arguments[0];
        if (asked == null || place == null || place.isEmpty()) return;
        File file = localFile(place);
        if (file != null && file.getName().startsWith("sparkbench-")) return;
        // Reading a large jar would be timed. Unlike its other times, a copy of a file never keeps this one.
        Object changed = file == null ? "" : Files.getAttribute(file.toPath(), "unix:ctime", new LinkOption[0]);
        String addition = method + " " + place + " " + changed;
        if (!asked.contains(addition)) asked.add(addition);
        if (permitted != null && permitted.indexOf(addition) != asked.indexOf(addition)) {
            throw new IllegalStateException("bench will execute this cell in another application");
        }
        if (file != null && file.isFile() && isScratch(file)) {
            arguments[0] = place.replace(file.getParent(), lastingCopy(file).getParent());
        }
    }

    private static File localFile(String place) {
        // An archive's path may end with the name to unpack it under.
        URI uri = new Path(place.replaceFirst("#[^/]*$", "")).toUri();
        File file = new File(uri.getPath());
        return (uri.getScheme() == null || uri.getScheme().equals("file")) && file.exists() ? file : null;
    }

    private static boolean isScratch(File file) {
        return file.toPath().startsWith(TEMPORARY) || file.toPath().startsWith(System.getenv("SPARKBENCH_SCRATCH"));
    }

    /** Each execution makes such a file anew, and Spark refuses a second file of one name. */
    private static File lastingCopy(File file) throws IOException {
        File copy = new File(TEMPORARY, "added/" + file.getName());
        copy.getParentFile().mkdirs();
        if (!copy.exists()) Files.copy(file.toPath(), copy.toPath(), new CopyOption[0]);
        return copy;
    }
}
