package sparkbench.fence;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Iceberg's procedures and its own API reach catalogs and object stores with neither Spark nor Hadoop. */
public final class Iceberg {
    private static final String FILE_IO = "org.apache.iceberg.io.FileIO";

    /** A location with no scheme is left to Hadoop. */
    private static void check(String location, boolean isFile) throws IOException {
        if (!location.contains(":/")) return;
        Place place = Place.of(location);
        if (Files.permits(place)) return;
        String table = location.replaceFirst("(.*)/(metadata|data)/.*", "$1");
        throw new UncheckedIOException(Files.refusal(Place.of(table), isFile && table.equals(location)));
    }

    public static void changingFile(Object files, String method, Object[] arguments) throws IOException {
        if (Reflect.isA(files, FILE_IO)) check((String) arguments[0], !method.equals("deletePrefix"));
    }

    public static void deletingFiles(Object files, String method, Object[] arguments) throws IOException {
        if (!Reflect.isA(files, FILE_IO)) return;
        // It may be readable only once.
        List locations = new ArrayList();
        for (Object location : (Iterable) arguments[0]) locations.add(location);
        arguments[0] = locations;
        for (Object location : locations) check((String) location, true);
    }

    /** Both the state before and the state after, since a commit can move a table. */
    public static void committing(Object operations, String method, Object[] arguments) throws Exception {
        for (Object state : arguments) {
            if (state != null && state.getClass().getName().endsWith("Metadata")) {
                check((String) Reflect.get(state, "location"), false);
            }
        }
    }

    public static void changingCatalog(Object catalog, String method, Object[] arguments) throws Exception {
        boolean isOnlyFiles = catalog.getClass().getSimpleName().matches("(Hadoop|Caching|InMemory)Catalog");
        if (isOnlyFiles || !Reflect.isA(catalog, "org.apache.iceberg.catalog.Catalog")) return;
        for (Object name : arguments) {
            if (name == null || !name.getClass().getName().matches(".*\\.catalog\\.(TableIdentifier|Namespace)")) continue;
            Names.check((String) Reflect.get(catalog, "name"), Arrays.asList(name.toString().split("\\.")));
        }
    }
}
