package org.biolattice.cli.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.biolattice.analysis.diffusion.CompanionFiles;
import org.biolattice.analysis.diffusion.CompanionSeries;
import org.biolattice.analysis.diffusion.Companions;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.BodyPart;
import org.biolattice.analysis.phases.DynamicRun;
import org.biolattice.analysis.phases.RunStacker;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.checks.Check;
import org.biolattice.checks.Refusal;
import org.biolattice.cli.options.SiteOptions;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.result.StoredPhase;
import org.biolattice.text.Causes;
import org.biolattice.volume.formats.ImageFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "ls", description = "List patients, studies, series and the phases found, from headers alone.")
public final class ListCommand extends Subcommand {
    @Parameters(paramLabel = "PATH", description = "A folder, zip, tar or file.")
    private Path path;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Mixin
    private SiteOptions site;

    @Override
    protected void run() throws IOException {
        ObjectNode listing = JsonFiles.object();
        Path root = unpacked(path);
        Map<String, ParallelTasks.Task<List<Path>>> cases = ImageFiles.recognises(root)
                ? Map.of(Folders.nameOf(root), () -> List.of(root))
                : Cohort.casesOfVolumes(root);
        try (FileScan scan = cases.isEmpty() ? scan(root) : FileScan.of(root, FileScan.Progress.NONE)) {
            List<List<DicomFile>> studies = new ArrayList<>(FileScan.groupBy(scan.files(), Tag.STUDY_INSTANCE_UID));
            studies.sort(Comparator.comparing(study -> study.get(0).header().text(Tag.PATIENT_ID) + "\0"
                    + study.get(0).header().text(Tag.STUDY_DATE)));
            ArrayNode array = listing.putArray("studies");
            for (List<DicomFile> study : studies) {
                describe(study, array.addObject());
            }
            ArrayNode unreadable = listing.putArray("unreadable");
            scan.unreadable()
                    .forEach(file -> unreadable
                            .addObject()
                            .put("file", file.path().toString())
                            .put("error", file.cause()));
        }
        ArrayNode listed = listing.putArray("cases");
        cases.forEach((id, files) -> describe(files, listed.addObject().put("patientId", id)));
        if (json) {
            out().println(listing.toPrettyString());
        } else {
            listing.get("studies").forEach(this::print);
            listed.forEach(this::printCase);
        }
    }

    private static void describe(ParallelTasks.Task<List<Path>> phases, ObjectNode node) {
        ArrayNode files = node.putArray("files");
        try {
            List<Path> own = phases.run();
            own.forEach(file -> files.add(Folders.nameOf(file)));
            new TreeMap<>(CompanionFiles.open(own).roles()).forEach(node.putObject("roles")::put);
        } catch (IOException e) {
            node.put("error", Causes.describe(e));
        }
    }

    private void printCase(JsonNode volumes) {
        out().println("Case " + Causes.oneLine(volumes.get("patientId").asText()));
        volumes.get("files").forEach(file -> out().println("  * " + Causes.oneLine(file.asText())));
        volumes.path("roles")
                .forEachEntry((file, role) -> out().println(Causes.oneLine("    " + file + ": " + role.asText())));
        if (volumes.has("error")) {
            out().println("    error: " + Causes.oneLine(volumes.get("error").asText()));
        }
    }

    private void describe(List<DicomFile> study, ObjectNode node) throws IOException {
        DataSet header = study.get(0).header();
        StudyLayout layout = StudyLayout.of(study, site.rules(List.of()));
        List<List<Acquisition>> runs = layout.bodyPart() == BodyPart.OTHER
                ? List.of()
                : layout.likelyRuns().stream().map(DynamicRun::phases).toList();
        node.put("patientId", header.text(Tag.PATIENT_ID))
                .put("patientName", header.text(Tag.PATIENT_NAME))
                .put("studyInstanceUid", header.text(Tag.STUDY_INSTANCE_UID))
                .put("studyDate", header.text(Tag.STUDY_DATE))
                .put("description", header.text(Tag.STUDY_DESCRIPTION));
        Companions companions =
                CompanionSeries.in(study, runs.stream().flatMap(List::stream).toList(), site.rules(List.of()));
        node.set("series", JsonFiles.array(companions.explain(layout.explain(runs))));
        ArrayNode phases = node.putArray("phases");
        List<Check> checks = new ArrayList<>(layout.checks());
        layout.broken().forEach(broken -> checks.add(broken.fault()));
        for (int run = 0; run < runs.size(); run++) {
            for (int i = 0; i < runs.get(run).size(); i++) {
                Acquisition phase = runs.get(run).get(i);
                phases.addObject()
                        .put("seriesNumber", phase.seriesNumber())
                        .put("role", StoredPhase.roleOf(i))
                        .put("seriesInstanceUid", phase.seriesInstanceUid())
                        .put("run", run + 1);
            }
            try {
                checks.addAll(RunStacker.stack(runs.get(run)).checks());
            } catch (Refusal refusal) {
                checks.add(refusal.check());
            }
        }
        node.set("checks", JsonFiles.array(checks));
    }

    private void print(JsonNode study) {
        Function<String, String> field = key -> Causes.oneLine(study.get(key).asText());
        out().println("Patient " + field.apply("patientId") + "  " + field.apply("patientName"));
        out().println("  Study " + field.apply("studyInstanceUid") + "  " + field.apply("studyDate") + "  "
                + field.apply("description"));
        for (JsonNode series : study.get("series")) {
            out().printf(
                            "  %s %6d  %-4s %5d files  %-32s %s%n",
                            series.get("used").asBoolean() ? "*" : " ",
                            series.get("seriesNumber").asInt(),
                            Causes.oneLine(series.get("modality").asText()),
                            series.get("instances").asInt(),
                            Causes.oneLine(series.get("description").asText()),
                            Causes.oneLine(series.get("reason").asText()));
        }
        study.get("checks")
                .forEach(check -> out().println("    " + check.get("severity").asText() + ": "
                        + Causes.oneLine(check.get("message").asText())));
    }
}
