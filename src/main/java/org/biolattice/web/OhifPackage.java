package org.biolattice.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.biolattice.files.Digests;

/** The one release of OHIF that our results are tested in, as npm packs it. */
public final class OhifPackage {
    public static final String NPM_NAME = "@ohif/app@3.13.2";

    private static final String SHA_256 = "b189d3963bfc58e9394a9db8c7be75d07beb029ec211dbb126d47b62969dd3f1";
    private static final String DIST = "package/dist/";

    /** The service worker loads a script from outside, and source maps are most of the package. */
    private static final Pattern LEFT_OUT =
            Pattern.compile(".*\\.map|sw\\.js|init-service-worker\\.js|google\\.js|app-config\\.js|index\\.html");

    private OhifPackage() {}

    /** Unpacks it, configured for this node. The page is written last, since its presence is what turns OHIF on. */
    public static void install(Path tarball, Path folder) throws IOException {
        if (!Digests.sha256(List.of(tarball)).equals(SHA_256)) {
            throw new IOException(tarball + " is not " + NPM_NAME + ": its checksum differs");
        }
        String page = "";
        try (var tar = new TarArchiveInputStream(new GZIPInputStream(Files.newInputStream(tarball), 1 << 16))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                String name = entry.isFile() && entry.getName().startsWith(DIST)
                        ? entry.getName().substring(DIST.length())
                        : "";
                if (name.equals("index.html")) {
                    page = new String(tar.readAllBytes(), UTF_8);
                } else if (!name.isEmpty() && !LEFT_OUT.matcher(name).matches()) {
                    Files.createDirectories(requireNonNull(folder.resolve(name).getParent()));
                    Files.copy(tar, folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
                }
            }
        }
        try (InputStream settings = requireNonNull(OhifPackage.class.getResourceAsStream("app-config.js"))) {
            Files.copy(settings, folder.resolve("app-config.js"), StandardCopyOption.REPLACE_EXISTING);
        }
        Files.writeString(
                folder.resolve("index.html"), page.replaceAll("<script[^>]*init-service-worker[^>]*></script>", ""));
    }
}
