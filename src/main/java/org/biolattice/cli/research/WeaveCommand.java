package org.biolattice.cli.research;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.options.MasksOption;
import org.biolattice.cli.options.SegmenterOptions;
import org.biolattice.cli.options.SiteOptions;
import org.biolattice.cli.options.ThreadsOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.BoxTable;
import org.biolattice.cohort.Manifest;
import org.biolattice.cohort.weaving.CohortWeaver;
import org.biolattice.cube.Recipe;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "weave",
        sortOptions = false,
        description = "Weave a cube for each patient of a cohort. Run it again to resume.")
public final class WeaveCommand extends Subcommand {
    @Parameters(
            paramLabel = "COHORT",
            description = "A folder of patients, at any depth: DICOM, zipped or not, or NIfTI phases.")
    private Path cohort;

    @Option(
            names = "--boxes",
            paramLabel = "TABLE",
            description =
                    "Boxes by patient ID (xlsx or CSV), in voxels or millimetres. Without it, the finder is used.")
    private @Nullable Path boxes;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "DIR",
            description = "Gets <PatientID>_lattice.npy, manifest.json and the contact sheets.")
    private Path out;

    @Mixin
    private MasksOption masks;

    @Mixin
    private SegmenterOptions segmenterOptions;

    @Mixin
    private DeviceOption device;

    @Mixin
    private RecipeOptions recipeOptions;

    @Mixin
    private ThreadsOption threads;

    @Mixin
    private ProgressReport.Options progressOptions;

    @Mixin
    private SiteOptions site;

    private int kept;

    @Override
    protected void run() throws IOException, InterruptedException {
        Recipe recipe = fromOptions(() -> recipeOptions.recipe(Recipe.DEFAULT.normalisation()));
        int atOnce = fromOptions(threads::count);
        if (boxes != null && masks.isGiven()) {
            throw wrongUsage("give --boxes or --masks, not both");
        }
        Segmenters segmenters = segmenterOptions.open(device.processor);
        segmenters.load();
        BoxTable table = boxes == null ? null : BoxTable.read(boxes);
        var weaver = new CohortWeaver(recipe, site.rules(List.of()), segmenters, table, masks.survey(), out);
        Manifest manifest;
        try (segmenters;
                ProgressReport progress = progressOptions.open(err())) {
            progress.milestone(0, 1, "Looking for patients in " + cohort, List.of());
            manifest = weaver.weave(cohort, atOnce, (entry, wasKept, done, total) -> {
                if (wasKept) {
                    kept++;
                    progress.passOver(1);
                }
                if (entry.reason() != null) {
                    progress.log("skipped: " + entry.patientId() + ": " + entry.reason());
                }
                entry.warnings()
                        .forEach(check -> progress.log("warning: " + entry.patientId() + ": " + check.message()));
                progress.update(done, total, "Patient " + done + " of " + total, List.of());
            });
        }
        summarise(manifest);
    }

    private void summarise(Manifest manifest) throws IOException {
        List<Manifest.Entry> woven = manifest.patients().stream()
                .filter(entry -> entry.cube() != null)
                .toList();
        if (woven.isEmpty()) {
            throw new IOException(
                    "no patient could be woven; " + out.resolve(Manifest.FILE_NAME) + " says why for each");
        }
        long warned =
                woven.stream().filter(entry -> !entry.warnings().isEmpty()).count();
        int absent = manifest.tableRowsWithoutImages().size();
        out().println("Cubes: " + woven.size() + (kept == 0 ? "" : ", of which " + kept + " were there already")
                + ". With warnings: " + warned + ". Skipped: "
                + (manifest.patients().size() - woven.size()) + "."
                + (absent == 0 ? "" : " In the table but not in the cohort: " + absent + "."));
        out().println("The cubes, " + Manifest.FILE_NAME + " and the contact sheets are in " + out);
        out().println(Analysis.NOTICE);
    }
}
