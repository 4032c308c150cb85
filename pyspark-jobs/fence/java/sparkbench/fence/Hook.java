package sparkbench.fence;

import java.util.regex.Pattern;

/**
 * Methods, and the guard that runs ahead of them. A guard is a static method that takes the object,
 * the method's name and its arguments. It may throw, or replace the first argument in the array.
 */
final class Hook {
    static final String[] FILE_SYSTEMS = {
        "org.apache.hadoop.fs.FileSystem", "org.apache.hadoop.fs.AbstractFileSystem"
    };

    private static final String SQL = "org/apache/spark/sql/";
    private static final String PATH = "Lorg/apache/hadoop/fs/Path;";
    private static final String TEXT = "Ljava/lang/String;";
    private static final String PLAN = "L" + SQL + "catalyst/plans/logical/LogicalPlan;";
    private static final String LOCAL_FILES = "org/apache/hadoop/fs/RawLocalFileSystem";

    private static final String CHANGES_FILES =
            "(?!setWorkingDirectory|createPathHandle)(create|primitive|mkdir|append|concat|truncate|rename"
                    + "|delete|remove|modify|set|unset|allow|disallow|recover|copyFromLocal|moveFromLocal)\\w*";

    /** These belong to one class, and Spark is not started if it lacks one of them. */
    static final Hook[] OF_ONE_CLASS = {
        new Hook("org/apache/spark/SparkContext", "<init>", "(Lorg/apache/spark/SparkConf;)", "Settings.amend"),
        new Hook("org/apache/spark/SparkContext", "setCheckpointDir", "(" + TEXT, "Settings.checkpoints"),
        new Hook("org/apache/spark/SparkContext", "add(File|Archive|Jar)", "(" + TEXT, "cells/Additions.adding"),
        new Hook("org/apache/spark/api/python/PythonWorkerFactory", "create", "()", "cells/Pools.takingWorker"),
        new Hook(SQL + "catalyst/analysis/Analyzer", "executeAndCheck", "(" + PLAN, "Statements.analyzing"),
        new Hook(SQL + "execution/SparkStrategies", "plan", "(" + PLAN, "Commands.planning"),
        new Hook(SQL + "catalyst/catalog/ExternalCatalogWithListener",
                "(create|alter|drop|rename|load)[A-Za-z]+", "(", "Metastore.changing"),
        new Hook(LOCAL_FILES, "delete", "(" + PATH, "Files.deleted").after(),
        new Hook(LOCAL_FILES, "exists", "(" + PATH, "Files.exists").after(),
    };

    /** These are the methods of interfaces, which a class of any name may implement. */
    static final Hook[] OF_ANY_CLASS = {
        new Hook(null, CHANGES_FILES, PATH, "Files.changing"),
        new Hook(null, "setupJob", "(Lorg/apache/hadoop/mapreduce/JobContext;)", "Sinks.committing"),
        new Hook(null, "checkOutputSpecs", "Lorg/apache/hadoop/mapred", "Sinks.savingRdd"),
        new Hook(null, "createRelation", "L" + SQL + "SaveMode;", "Sinks.saving"),
        new Hook(null, "insert", "(L" + SQL + "Dataset;Z)", "Sinks.inserting"),
        new Hook(null, "saveAsTable", "(" + TEXT + ")V", "Statements.savingTable"),
        new Hook(null, "loadProcedure", "(L" + SQL + "connector/catalog/Identifier;)", "Commands.calling"),
        new Hook(null, "connect", "(" + TEXT + "Ljava/util/Properties;)Ljava/sql/", "Embedded.connecting"),
        new Hook(null, "newOutputFile|deleteFile|deletePrefix", "(" + TEXT + ")", "Iceberg.changingFile"),
        new Hook(null, "deleteFiles", "(Ljava/lang/Iterable;)V", "Iceberg.deletingFiles"),
        new Hook(null, "commit", "Metadata;Lorg/apache/iceberg/", "Iceberg.committing"),
        new Hook(null, "(create|drop|rename|register|build|set|remove)(Table|View|Namespace|Properties)",
                "(Lorg/apache/iceberg/catalog/", "Iceberg.changingCatalog"),
    };

    final String owner;
    final String guardClass;
    final String guardMethod;
    /** The guard runs as the method returns a boolean, and takes that, the object and the first argument. */
    boolean isAfter;

    private final Pattern name;
    private final String inDescriptor;

    private Hook(String owner, String name, String inDescriptor, String guard) {
        this.owner = owner;
        this.name = Pattern.compile(name);
        this.inDescriptor = inDescriptor;
        guardClass = "sparkbench/fence/" + guard.substring(0, guard.indexOf('.'));
        guardMethod = guard.substring(guard.indexOf('.') + 1);
    }

    private Hook after() {
        isAfter = true;
        return this;
    }

    boolean fits(String method, String descriptor) {
        return descriptor.contains(inDescriptor) && name.matcher(method).matches();
    }
}
