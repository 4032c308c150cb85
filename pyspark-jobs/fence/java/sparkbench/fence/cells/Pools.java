package sparkbench.fence.cells;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.python.PythonWorkerFactory;

/** Keeps the Python workers of the cells that isolation/pools.py names, and ends those of other cells. */
public final class Pools extends TimerTask {
    private static final String VARIABLE = "SPARKBENCH_POOL";
    private static final String KEPT = "sparkbench.pools";
    /** Spark ends the workers of a pool that has been idle for a minute. */
    private static final long RENEW_MS = 20000;

    /** The pool of each factory that has a daemon. */
    private static final Map RUNNING = new ConcurrentHashMap();
    private static Timer timer;

    public static synchronized void takingWorker(Object factory, String method, Object[] arguments) throws Exception {
        if (RUNNING.containsKey(factory)) return;
        scala.Option pool = ((scala.collection.Map) field("envVars").get(factory)).get(VARIABLE);
        if (pool.isEmpty()) return;
        stopOthers();
        RUNNING.put(factory, pool.get());
        if (timer != null) return;
        timer = new Timer(true);
        timer.schedule(new Pools(), RENEW_MS, RENEW_MS);
    }

    private static void stopOthers() {
        // The driver has workers too, which plan Python's data sources and table functions.
        TaskContext task = TaskContext.get();
        String names = task != null ? task.getLocalProperty(KEPT) : SparkContext.getOrCreate().getLocalProperty(KEPT);
        if (names != null) stopAllBut(names);
    }

    public static synchronized void stopAllBut(String names) {
        List kept = Arrays.asList(names.split(" "));
        for (Object factory : RUNNING.keySet()) {
            if (kept.contains(RUNNING.get(factory))) continue;
            RUNNING.remove(factory);
            ((PythonWorkerFactory) factory).stop();
        }
    }

    @Override
    public void run() {
        try {
            for (Object factory : RUNNING.keySet()) field("lastActivityNs").setLong(factory, System.nanoTime());
        } catch (ReflectiveOperationException error) {
            throw new IllegalStateException(error);
        }
    }

    /** Scala puts the class's name before that of some fields. */
    private static Field field(String name) throws NoSuchFieldException {
        for (Field field : PythonWorkerFactory.class.getDeclaredFields()) {
            if (!field.getName().endsWith(name)) continue;
            field.setAccessible(true);
            return field;
        }
        throw new NoSuchFieldException(name);
    }
}
