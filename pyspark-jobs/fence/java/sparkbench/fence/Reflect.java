package sparkbench.fence;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/** For classes that differ between Sparks, or that come in the user's own jars. */
final class Reflect {
    static boolean extendsAny(Class type, String[] names) {
        if (type == null) return false;
        for (String name : names) if (type.getName().equals(name)) return true;
        for (Class face : type.getInterfaces()) if (extendsAny(face, names)) return true;
        return extendsAny(type.getSuperclass(), names);
    }

    static boolean isA(Object value, String name) {
        return value != null && extendsAny(value.getClass(), new String[] {name});
    }

    static boolean has(Object owner, String name) {
        for (Method method : owner.getClass().getMethods()) if (method.getName().equals(name)) return true;
        return false;
    }

    /** Calls a public method that takes nothing. An Option is unwrapped, to null if it is empty. */
    static Object get(Object owner, String name) throws Exception {
        Method method = owner.getClass().getMethod(name, new Class[0]);
        method.setAccessible(true);
        return unwrapped(method.invoke(owner, new Object[0]));
    }

    static Object unwrapped(Object value) {
        if (!(value instanceof scala.Option)) return value;
        return ((scala.Option) value).isEmpty() ? null : ((scala.Option) value).get();
    }

    /** Of one of Scala's collections. */
    static List items(Object collection) {
        List items = new ArrayList();
        scala.collection.Iterator each = ((scala.collection.Iterable) collection).iterator();
        while (each.hasNext()) items.add(each.next());
        return items;
    }

    /** The first member of a case class. */
    static Object first(Object node) {
        scala.Product product = (scala.Product) node;
        return product.productArity() == 0 ? null : unwrapped(product.productElement(0));
    }

    /** Whether the name of a class and method on this thread's stack holds `text`. */
    static boolean isCalledFrom(String text) {
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            if ((frame.getClassName() + "." + frame.getMethodName()).contains(text)) return true;
        }
        return false;
    }
}
