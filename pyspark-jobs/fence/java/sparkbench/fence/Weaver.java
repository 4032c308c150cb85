package sparkbench.fence;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.ClassWriter;
import org.apache.xbean.asm9.MethodVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.Type;

/** Writes the calls to guards into one class. They add no branch, so its stack frames stay as they are. */
final class Weaver extends ClassVisitor {
    /** Most of the classes that Spark loads. None implements a hooked interface, and reading them takes time. */
    private static final String[] PASSED_OVER = {
        "scala/", "java/", "javax/", "jdk/", "sun/", "io/netty/", "com/fasterxml/",
        "org/antlr/", "org/codehaus/", "org/sparkproject/", "org/apache/logging/",
        "org/apache/hadoop/shaded/", "org/apache/spark/sql/catalyst/"
    };

    private static final int NO_BODY = Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE;
    private static final String OBJECT = "java/lang/Object";
    private static final String BEFORE = "(Ljava/lang/Object;Ljava/lang/String;[Ljava/lang/Object;)V";
    private static final String AFTER = "(ZLjava/lang/Object;Ljava/lang/Object;)Z";

    private final List hooks;
    private final Set used = new HashSet();

    private Weaver(List hooks, ClassVisitor writer) {
        super(Opcodes.ASM9, writer);
        this.hooks = hooks;
    }

    /** Null if the class has no hooked method. */
    static byte[] weave(String name, byte[] code) {
        List hooks = new ArrayList();
        for (Hook hook : Hook.OF_ONE_CLASS) if (hook.owner.equals(name)) hooks.add(hook);
        List required = new ArrayList(hooks);
        if (!isPassedOver(name)) for (Hook hook : Hook.OF_ANY_CLASS) hooks.add(hook);
        if (hooks.isEmpty()) return null;

        ClassReader reader = new ClassReader(code);
        Weaver survey = new Weaver(hooks, null);
        reader.accept(survey, ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
        if (!survey.used.containsAll(required)) throw new IllegalStateException("it lacks a hooked method");
        if (survey.used.isEmpty()) return null;
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
        reader.accept(new Weaver(hooks, writer), 0);
        return writer.toByteArray();
    }

    private static boolean isPassedOver(String name) {
        for (String start : PASSED_OVER) if (name.startsWith(start)) return true;
        return false;
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String name, String descriptor, String signature, String[] thrown) {
        MethodVisitor method = super.visitMethod(access, name, descriptor, signature, thrown);
        if ((access & (NO_BODY | Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE)) != 0) return method;
        for (Object each : hooks) {
            Hook hook = (Hook) each;
            if (!hook.fits(name, descriptor)) continue;
            used.add(hook);
            if (method != null) method = new Hooked(method, hook, name, Type.getArgumentTypes(descriptor));
        }
        return method;
    }

    private static final class Hooked extends MethodVisitor {
        private final Hook hook;
        private final String name;
        private final Type[] arguments;

        Hooked(MethodVisitor next, Hook hook, String name, Type[] arguments) {
            super(Opcodes.ASM9, next);
            this.hook = hook;
            this.name = name;
            this.arguments = arguments;
        }

        @Override
        public void visitCode() {
            super.visitCode();
            if (hook.isAfter) return;
            // A constructor has no object yet.
            if (name.equals("<init>")) mv.visitInsn(Opcodes.ACONST_NULL);
            else mv.visitVarInsn(Opcodes.ALOAD, 0);
            mv.visitLdcInsn(name);
            pushArguments();
            mv.visitInsn(Opcodes.DUP_X2);
            mv.visitMethodInsn(Opcodes.INVOKESTATIC, hook.guardClass, hook.guardMethod, BEFORE, false);
            if (arguments.length == 0 || !isObject(arguments[0])) {
                mv.visitInsn(Opcodes.POP);
                return;
            }
            mv.visitInsn(Opcodes.ICONST_0);
            mv.visitInsn(Opcodes.AALOAD);
            mv.visitTypeInsn(Opcodes.CHECKCAST, arguments[0].getInternalName());
            mv.visitVarInsn(Opcodes.ASTORE, 1);
        }

        /** As an array, in which numbers and booleans are null. */
        private void pushArguments() {
            mv.visitIntInsn(Opcodes.SIPUSH, arguments.length);
            mv.visitTypeInsn(Opcodes.ANEWARRAY, OBJECT);
            int slot = 1;
            for (int at = 0; at < arguments.length; at++) {
                if (isObject(arguments[at])) {
                    mv.visitInsn(Opcodes.DUP);
                    mv.visitIntInsn(Opcodes.SIPUSH, at);
                    mv.visitVarInsn(Opcodes.ALOAD, slot);
                    mv.visitInsn(Opcodes.AASTORE);
                }
                slot += arguments[at].getSize();
            }
        }

        private static boolean isObject(Type type) {
            return type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY;
        }

        @Override
        public void visitInsn(int opcode) {
            if (hook.isAfter && opcode == Opcodes.IRETURN) {
                mv.visitVarInsn(Opcodes.ALOAD, 0);
                mv.visitVarInsn(Opcodes.ALOAD, 1);
                mv.visitMethodInsn(Opcodes.INVOKESTATIC, hook.guardClass, hook.guardMethod, AFTER, false);
            }
            super.visitInsn(opcode);
        }
    }
}
