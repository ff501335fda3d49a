package org.biolattice.cli.options;

import java.io.IOException;
import java.nio.file.Path;
import org.biolattice.cohort.reading.MaskFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A cohort's own outlines. */
public final class MasksOption {
    @Option(
            names = "--masks",
            paramLabel = "DIR",
            description =
                    "Masks named by patient ID or Study Instance UID, instead of the finder. Each label is a lesion.")
    private @Nullable Path folder;

    @Option(
            names = "--mask-label",
            paramLabel = "NAME",
            description = "Only this label of a mask: its number, or its name in a segmentation.")
    private @Nullable String label;

    public @Nullable String label() {
        return label;
    }

    public boolean isGiven() {
        return folder != null;
    }

    public @Nullable MaskFolder survey() throws IOException {
        return folder == null ? null : MaskFolder.survey(folder, label);
    }
}
