package sparkbench.fence;

import java.util.regex.Pattern;

/** Guards what Spark hands rows to. A sink is refused unless it is known to write only through another guard. */
public final class Sinks {
    private static final Pattern KEEPS_NOTHING = Pattern.compile(
            "org\\.apache\\.spark\\.sql\\..*\\.(NoopTable|ConsoleTable|MemorySink|ForeachWriterTable|ForeachBatchSink)\\$?");
    private static final Pattern OF_GUARDED_FORMAT =
            Pattern.compile("(org\\.apache\\.spark\\.sql\\.delta|org\\.apache\\.iceberg)\\..*|.*\\.FileStreamSink");
    private static final String[] WRITE_FILES = {
        "org.apache.spark.sql.execution.datasources.v2.FileTable",
        "org.apache.hadoop.mapred.FileOutputFormat",
        "org.apache.hadoop.mapreduce.lib.output.FileOutputFormat"
    };

    static boolean keepsNothing(Object sink) {
        return KEEPS_NOTHING.matcher(sink.getClass().getName()).matches();
    }

    static void check(Object sink) throws Exception {
        boolean isGuarded = OF_GUARDED_FORMAT.matcher(sink.getClass().getName()).matches()
                || Reflect.extendsAny(sink.getClass(), WRITE_FILES);
        if (!isGuarded && !keepsNothing(sink)) checkFormat(formatOf(sink));
    }

    static void checkFormat(String format) {
        if (!Policy.allowsName(format)) throw Notes.refusedName("format", format);
        Notes.changed(false);
    }

    /** As near as can be to what the user gave to `format`: JDBCRelation is jdbc, and KafkaTable is kafka. */
    private static String formatOf(Object sink) throws Exception {
        String type = sink.getClass().getName();
        if (Reflect.isA(sink, "org.apache.spark.sql.sources.DataSourceRegister")) {
            return ((String) Reflect.get(sink, "shortName")).toLowerCase();
        }
        if (type.endsWith(".PythonTable")) return ((String) Reflect.get(sink, "name")).toLowerCase();
        String[] words = type.replaceFirst("(Table|Relation|Sink|OutputFormat|DefaultSource|\\$)[^.]*$", "").split("\\.");
        return words[words.length - 1].toLowerCase();
    }

    public static void saving(Object provider, String method, Object[] arguments) throws Exception {
        if (!Reflect.isA(provider, "org.apache.spark.sql.sources.CreatableRelationProvider")) return;
        // A library for a kind of file is given a URI. Others take `path` for an index or a table.
        String path = (String) Reflect.unwrapped(((scala.collection.Map) arguments[2]).get("path"));
        boolean isToFiles = path != null && path.contains(":/") && !formatOf(provider).matches("jdbc|kafka");
        if (!(isToFiles && Files.permits(Place.of(path)))) check(provider);
        Notes.wroteRows();
    }

    public static void inserting(Object relation, String method, Object[] arguments) throws Exception {
        if (!Reflect.isA(relation, "org.apache.spark.sql.sources.InsertableRelation")) return;
        // A catalog's table hands its rows on in this way, and was checked by its name.
        if (!Reflect.isCalledFrom(".writeWithV1")) check(relation);
        Notes.wroteRows();
    }

    /** Hadoop's own wrappers and its null format keep nothing themselves. */
    public static void savingRdd(Object format, String method, Object[] arguments) throws Exception {
        boolean isOfRdd = Reflect.isCalledFrom("SparkHadoopWriter");
        if (isOfRdd && !format.getClass().getSimpleName().matches("(Null|Lazy|Filter)OutputFormat")) check(format);
    }

    public static void committing(Object committer, String method, Object[] arguments) {
        Notes.wroteRows();
    }
}
