package sparkbench.fence;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import org.apache.hadoop.fs.AbstractFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/** Guards every Hadoop file system, through both of Hadoop's interfaces. */
public final class Files {
    /** Spark's writers make these inside the folder that the user named. */
    private static final String WRITERS_OWN =
            "/(_temporary|_delta_log|_spark_metadata|\\.?_SUCCESS|\\.(spark|hive)-staging|\\.?part-\\d|[^/]+=).*";

    public static void changing(Object system, String method, Object[] arguments) throws IOException {
        if (!(system instanceof FileSystem || system instanceof AbstractFileSystem)) return;
        // Their first argument is only read. A move then deletes it, which is guarded in its turn.
        boolean readsFirst = method.contains("FromLocal") || method.equals("createSymlink");
        for (int at = 0; at < arguments.length; at++) {
            Object argument = arguments[at];
            Path[] paths = argument instanceof Path ? new Path[] {(Path) argument}
                    : argument instanceof Path[] ? (Path[]) argument : new Path[0];
            if (paths.length > 0 && readsFirst) {
                readsFirst = false;
                continue;
            }
            for (Path path : paths) {
                Place place = placeOf(system, path);
                if (permits(place)) continue;
                if (method.startsWith("mkdir") && isFolder(system, path)) continue;
                if (method.startsWith("mkdir") && isForDefaultDatabase()) {
                    arguments[0] = new Path("/");
                    return;
                }
                throw refusal(place, method.matches("(create|append|primitiveCreate).*"));
            }
        }
    }

    private static Place placeOf(Object system, Path path) throws IOException {
        if (system instanceof FileSystem) {
            FileSystem files = (FileSystem) system;
            return new Place(path.makeQualified(files.getUri(), files.getWorkingDirectory()).toUri());
        }
        return new Place(path.makeQualified(((AbstractFileSystem) system).getUri(), new Path("/")).toUri());
    }

    static boolean permits(Place place) throws IOException {
        boolean inScratch = Policy.isScratch(place);
        if (!inScratch && !Policy.isAllowed(place)) return false;
        Notes.changed(inScratch);
        return true;
    }

    /** A new catalog makes the user's warehouse folder, even for code that only reads. It can do without. */
    private static boolean isForDefaultDatabase() {
        return Reflect.isCalledFrom("SharedState.externalCatalog");
    }

    private static boolean isFolder(Object system, Path path) throws IOException {
        try {
            if (system instanceof FileSystem) return ((FileSystem) system).getFileStatus(path).isDirectory();
            return ((AbstractFileSystem) system).getFileStatus(path).isDirectory();
        } catch (FileNotFoundException absent) {
            return false;
        }
    }

    /** A new file needs its folder, in which Hadoop also puts a checksum. */
    static AccessControlException refusal(Place place, boolean isNewFile) {
        String whole = place.toString();
        String named = whole.replaceFirst(WRITERS_OWN, "");
        boolean isFile = named.equals(whole) && (isNewFile || (place.isLocal() && new File(whole).isFile()));
        String folder = isFile ? whole.substring(0, whole.lastIndexOf('/')) : named;
        Notes.refused("path", named, folder + "/");
        return new AccessControlException(Notes.REFUSED + whole);
    }

    private static boolean isEmptyAndPinned(Object system, Object path) throws IOException {
        Place place = placeOf(system, (Path) path);
        if (!Policy.isPinned(place)) return false;
        String[] names = new File(place.path).list();
        return names != null && names.length == 0;
    }

    /** A pinned folder can only be emptied, so to Hadoop an empty one has been deleted. */
    public static boolean deleted(boolean result, Object system, Object path) throws IOException {
        return result || isEmptyAndPinned(system, path);
    }

    /** An allowed folder was made ahead of time, which a writer must not take for earlier output. */
    public static boolean exists(boolean result, Object system, Object path) throws IOException {
        if (!result || Policy.all("allowed").isEmpty()) return result;
        return !Policy.isAllowed(placeOf(system, (Path) path)) || !isEmptyAndPinned(system, path);
    }
}
