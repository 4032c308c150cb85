package sparkbench.fence;

import java.io.File;
import org.apache.spark.SparkConf;

/** Points Spark's own folders into scratch space, and sends the fence to the executors. A script cannot undo that. */
public final class Settings {
    private static final String JAVA_OPTIONS = "spark.executor.extraJavaOptions";

    static File jar() throws Exception {
        return new File(Settings.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    public static void amend(Object context, String method, Object[] arguments) throws Exception {
        SparkConf conf = (SparkConf) arguments[0];
        // Hadoop and Hive fill this in on each machine.
        conf.set("spark.hadoop.hadoop.tmp.dir", "${java.io.tmpdir}/hadoop");
        conf.set("spark.hadoop.hive.exec.local.scratchdir", "${system:java.io.tmpdir}/hive-local");
        conf.set("spark.hadoop.hive.downloaded.resources.dir", "${system:java.io.tmpdir}/hive-resources");
        conf.set("spark.hadoop.hive.exec.scratchdir", Policy.one("sharedTemporary") + "/hive");
        if (!conf.get("spark.sql.catalogImplementation", "").equals("hive")) {
            conf.setIfMissing("spark.sql.warehouse.dir", Policy.one("tables") + "/warehouse");
        }
        // A local master's executors are this JVM, or its children.
        String master = conf.get("spark.master", "local");
        if (master.startsWith("local")) return;
        add(conf, "spark.plugins.defaultList", ",", "sparkbench.fence.Plugin");
        if (master.equals("yarn")) {
            add(conf, "spark.yarn.dist.files", ",", jar().toURI().toString());
            add(conf, JAVA_OPTIONS, " ", "-javaagent:" + jar().getName());
        } else {
            add(conf, "spark.jars", ",", jar().toURI().toString());
            add(conf, JAVA_OPTIONS, " ", "--add-opens=java.base/jdk.internal.loader=ALL-UNNAMED");
            add(conf, JAVA_OPTIONS, " ", "--add-opens=java.instrument/sun.instrument=ALL-UNNAMED");
            add(conf, JAVA_OPTIONS, " ", "-Djava.io.tmpdir=.");
        }
        // An executor keeps the files that it has fetched in its current folder.
        add(conf, "spark.executorEnv.PYTHONPATH", ":", jar().getName());
    }

    private static void add(SparkConf conf, String key, String separator, String item) {
        String present = conf.get(key, "");
        if (!present.contains(item)) conf.set(key, present.isEmpty() ? item : present + separator + item);
    }

    /** Spark puts checkpoints in a folder of a random name, so no code can depend on where they are. */
    public static void checkpoints(Object context, String method, Object[] arguments) {
        if (arguments[0] != null) arguments[0] = Policy.one("tables") + "/checkpoints";
    }
}
