package sparkbench.fence;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Paths;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;

/** One spelling of a path, with no `..` in it. On local files, links are followed. */
final class Place {
    private static final int MOST_LINKS = 40;

    /** Hadoop's layers ask 17 times for each file that Spark writes, and following links walks the disk. */
    private static final long REMEMBERED_NANOS = 100_000_000L;
    /** A link that is made within that time is then met by the kernel alone. */
    private static final boolean MAY_REMEMBER = "on".equals(System.getenv("SPARKBENCH_KERNEL_FENCE"));

    private static final Map RECENT = new HashMap();
    private static long forgottenAt = System.nanoTime();

    final String scheme;
    final String authority;
    final String path;

    Place(URI uri) throws IOException {
        scheme = uri.getScheme() == null ? "file" : uri.getScheme().toLowerCase();
        // Keys may stand before the host. A name with no colon is Azure's container.
        authority = uri.getAuthority() == null ? "" : uri.getAuthority().replaceFirst(".*:.*@", "");
        String given = uri.getPath();
        boolean isPlain = given.startsWith("/") && !given.contains("/./") && !given.contains("/..") && !given.endsWith("/.");
        String plain = isPlain && isLocal() ? given : new Path(null, null, "/" + given).toUri().getPath();
        if (!isLocal()) path = plain;
        else path = MAY_REMEMBER && isPlain ? recentlyReal(plain) : real(plain);
    }

    static Place of(String text) throws IOException {
        return new Place(new Path(text).toUri());
    }

    /** Only the last name is looked at on the disk, if its folder was met a moment ago. */
    private static synchronized String recentlyReal(String path) throws IOException {
        if (System.nanoTime() - forgottenAt > REMEMBERED_NANOS) {
            RECENT.clear();
            forgottenAt = System.nanoTime();
        }
        String found = (String) RECENT.get(path);
        if (found != null) return found;
        File file = new File(path);
        boolean isPlain = file.getParent() != null && !java.nio.file.Files.isSymbolicLink(file.toPath());
        found = isPlain ? new File(recentlyReal(file.getParent()), file.getName()).getPath() : real(path);
        RECENT.put(path, found);
        return found;
    }

    private static String real(String path) throws IOException {
        File file = new File(path).getCanonicalFile();
        // Java stops at a link to something that does not exist yet.
        for (int links = 0; links < MOST_LINKS && java.nio.file.Files.isSymbolicLink(file.toPath()); links++) {
            java.nio.file.Path target = java.nio.file.Files.readSymbolicLink(file.toPath());
            file = Paths.get(file.getParent(), new String[0]).resolve(target).toFile().getCanonicalFile();
        }
        return file.getPath();
    }

    boolean isLocal() {
        return scheme.equals("file");
    }

    boolean holds(Place inner) {
        if (!inner.path.startsWith(path)) return false;
        boolean isInside = path.equals("/") || path.equals(inner.path) || inner.path.charAt(path.length()) == '/';
        return isInside && system().equals(inner.system()) && (isLocal() || hasHostOf(inner));
    }

    private String system() {
        return scheme.equals("s3a") || scheme.equals("s3n") ? "s3" : scheme;
    }

    /** A place that leaves out the host or the port means the default one. */
    private boolean hasHostOf(Place other) {
        return authority.isEmpty()
                || authority.equals(other.authority)
                || other.authority.startsWith(authority + ":")
                || authority.startsWith(other.authority + ":");
    }

    @Override
    public String toString() {
        return isLocal() ? path : scheme + "://" + authority + path;
    }
}
