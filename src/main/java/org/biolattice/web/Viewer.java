package org.biolattice.web;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which OHIF the node's pages open.
 *
 * @param folder where {@code ohif install} puts one for the node to serve
 * @param siteUrl the site's own, which wins
 */
public record Viewer(Path folder, @Nullable URI siteUrl) {
    static final String ROUTE = "/ohif";

    public Viewer {
        if (siteUrl != null
                && (siteUrl.getHost() == null || !Set.of("http", "https").contains(siteUrl.getScheme()))) {
            throw new IllegalArgumentException("the address of OHIF must begin with http:// or https://");
        }
    }

    public static Path folderIn(Path dataDir) {
        return dataDir.resolve("ohif");
    }

    boolean isInstalled() {
        return Files.isRegularFile(folder.resolve("index.html"));
    }

    /** The site's OHIF may read and save through our DICOMweb. */
    boolean isSiteOrigin(String origin) {
        return siteUrl != null && origin.equalsIgnoreCase(siteUrl.getScheme() + "://" + siteUrl.getRawAuthority());
    }

    /** Where a study opens in one of OHIF's modes, with more of OHIF's parameters; null if there is no OHIF. */
    @Nullable
    String link(String mode, String encodedStudyUid, String parameters) {
        String base = siteUrl != null ? siteUrl.toString().replaceAll("/+$", "") : isInstalled() ? ROUTE : null;
        return base == null ? null : base + "/" + mode + "?StudyInstanceUIDs=" + encodedStudyUid + parameters;
    }
}
