package sparkbench.fence;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Paths;
import org.apache.hadoop.fs.Path;

/** One spelling of a path, with no `..` in it. On local files, links are followed. */
final class Place {
    private static final int MOST_LINKS = 40;

    final String scheme;
    final String authority;
    final String path;

    Place(URI uri) throws IOException {
        scheme = uri.getScheme() == null ? "file" : uri.getScheme().toLowerCase();
        // Keys may stand before the host. A name with no colon is Azure's container.
        authority = uri.getAuthority() == null ? "" : uri.getAuthority().replaceFirst(".*:.*@", "");
        String plain = new Path(null, null, "/" + uri.getPath()).toUri().getPath();
        path = isLocal() ? real(plain) : plain;
    }

    static Place of(String text) throws IOException {
        return new Place(new Path(text).toUri());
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
        boolean isInside = (inner.path + "/").startsWith(path.equals("/") ? path : path + "/");
        return isInside && system().equals(inner.system()) && (isLocal() || hasHostOf(inner));
    }

    private String system() {
        return scheme.replaceFirst("^s3[an]$", "s3");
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
