"""All that reaches into the driver's JVM. The rest of the package uses PySpark's public interface alone."""
