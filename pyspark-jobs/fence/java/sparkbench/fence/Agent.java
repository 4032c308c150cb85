package sparkbench.fence;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;

/** Puts the hooks into classes as they are loaded, whichever jar or class loader they come from. */
public final class Agent implements ClassFileTransformer {
    static volatile boolean installed;

    /** In the driver, and in any JVM that the user's code starts, such as that of `hdfs dfs`. */
    public static synchronized void premain(String options, Instrumentation jvm) {
        if (installed) return;
        installed = true;
        jvm.addTransformer(new Agent(), true);
    }

    /** In an executor, which has loaded some of the classes before it gets this jar. */
    public static void agentmain(String options, Instrumentation jvm) throws Exception {
        premain(options, jvm);
        for (Class loaded : jvm.getAllLoadedClasses()) {
            if (Reflect.extendsAny(loaded, Hook.FILE_SYSTEMS) && jvm.isModifiableClass(loaded)) {
                jvm.retransformClasses(new Class[] {loaded});
            }
        }
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class again, ProtectionDomain domain, byte[] code) {
        if (loader == null || name == null) return null;
        // Weaving needs these, and would load one a second time.
        if (name.startsWith("sparkbench/") || name.startsWith("org/apache/xbean/")) return null;
        try {
            byte[] hooked = Weaver.weave(name, code);
            return hooked != null && seesFence(loader) ? hooked : null;
        } catch (Throwable error) {
            // The JVM would swallow this, and run the class unguarded.
            System.err.println("Error: bench cannot put its fence into " + name + ": " + error);
            Runtime.getRuntime().halt(1);
            return null;
        }
    }

    /** Hive's client has a loader that does not. It shares Hadoop's classes, which are guarded. */
    private static boolean seesFence(ClassLoader loader) {
        try {
            Class.forName(Agent.class.getName(), false, loader);
            return true;
        } catch (ClassNotFoundException hidden) {
            return false;
        }
    }
}
