package sparkbench.fence;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;

/** Takes executors' refusals to the driver. Outside YARN it also starts the agent, whose jar arrives after the JVM's start. */
public final class Plugin implements SparkPlugin {
    @Override
    public DriverPlugin driverPlugin() {
        return new InDriver();
    }

    @Override
    public ExecutorPlugin executorPlugin() {
        return new InExecutor();
    }

    public static final class InDriver implements DriverPlugin {
        @Override
        public Object receive(Object line) {
            Notes.record((String) line);
            return "";
        }
    }

    public static final class InExecutor implements ExecutorPlugin, Consumer {
        private PluginContext context;

        @Override
        public void init(PluginContext given, Map settings) {
            context = given;
            try {
                if (!Agent.installed) startAgent();
                // The agent's classes belong to the system's loader, and this one may belong to Spark's.
                Class notes = Class.forName("sparkbench.fence.Notes", true, ClassLoader.getSystemClassLoader());
                notes.getMethod("sendThrough", new Class[] {Consumer.class}).invoke(null, new Object[] {this});
            } catch (Exception error) {
                throw new IllegalStateException("bench cannot put its fence into this executor", error);
            }
        }

        /** This is how `java -jar` does it. */
        private static void startAgent() throws Exception {
            ClassLoader system = ClassLoader.getSystemClassLoader();
            Method append =
                    system.getClass().getDeclaredMethod("appendToClassPathForInstrumentation", new Class[] {String.class});
            append.setAccessible(true);
            append.invoke(system, new Object[] {Settings.jar().getPath()});
            Method load = Class.forName("sun.instrument.InstrumentationImpl")
                    .getMethod("loadAgent", new Class[] {String.class});
            load.invoke(null, new Object[] {Settings.jar().getPath()});
        }

        /** It waits for the driver, so that the refusal is on record before the task ends. */
        @Override
        public void accept(Object line) {
            try {
                context.ask(line);
            } catch (Exception unreachable) {
                // The write is refused all the same.
            }
        }
    }
}
