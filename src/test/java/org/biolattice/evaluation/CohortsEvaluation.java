package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.StudyImages;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.checks.Refusal;
import org.biolattice.cli.Commands;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.files.Digests;
import org.biolattice.parallel.ParallelTasks;
import org.biolattice.testing.Painted;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.text.Decimals;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Volume;
import org.biolattice.volume.VolumeSource;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Validates the search on every real cohort, and prints how each patient differs from the committed figures. Alignment is done once
 * and kept in {@code target/aligned}, until its code changes. {@code -Dfigures=write} commits to today's figures.
 */
class CohortsEvaluation {
    private static final String HEADER = "patient,findings,first in truth,outside truth,first mL";

    @ParameterizedTest
    @ValueSource(strings = {"studies", "uta11", "chests", "ispy1", "crops"})
    void noPatientDiffersFromTheCommittedFigures(String cohort, @TempDir Path out) throws Exception {
        JsonNode validation = TestData.JSON.readTree(Commands.run(
                        "validate",
                        aligned(cohort),
                        "--truth",
                        truthOf(cohort, out),
                        "--no-motion-correction",
                        "--out",
                        out.resolve("validation"),
                        "--json")
                .succeeded()
                .out());
        Map<String, String> now = new TreeMap<>();
        validation
                .get("cases")
                .forEach(each -> now.put(
                        each.get("patientId").asText(),
                        Stream.of(
                                        each.get("findings").size(),
                                        each.get("firstInTruth"),
                                        each.get("findingsOutside"),
                                        Decimals.fixed(
                                                each.at("/findings/0/volumeMl").asDouble(), 2))
                                .map(String::valueOf)
                                .collect(Collectors.joining(","))));
        Path file = Path.of("src/test/resources/cohorts", cohort + ".csv");
        if ("write".equals(System.getProperty("figures"))) {
            Files.write(
                    file,
                    Stream.concat(
                                    Stream.of(HEADER),
                                    now.entrySet().stream().map(row -> row.getKey() + "," + row.getValue()))
                            .toList());
        }
        Map<String, String> committed = Files.readAllLines(file).stream()
                .skip(1)
                .map(row -> row.split(",", 2))
                .collect(Collectors.toMap(row -> row[0], row -> row[1]));

        List<String> changes = Stream.concat(committed.keySet().stream(), now.keySet().stream())
                .distinct()
                .sorted()
                .filter(id -> !Objects.equals(committed.get(id), now.get(id)))
                .map(id -> id + ": " + committed.get(id) + " -> " + now.get(id))
                .toList();
        System.out.printf(
                "%s: %s patients, %s not analysed, first finding in the truth %s, findings outside it %s; %d changed%n",
                cohort,
                validation.get("patients"),
                validation.get("notAnalysed"),
                validation.at("/firstInTruth/count"),
                validation.get("findingsOutside"),
                changes.size());
        changes.forEach(System.out::println);
        assertThat(changes).as(HEADER).isEmpty();
    }

    /** A patient whom alignment refuses keeps her own files, and is refused again. */
    private static Path aligned(String name) throws IOException {
        Path cache = Path.of("target/aligned", versionOfAlignment(), name);
        if (Files.notExists(cache.resolve(".complete"))) {
            Cohort cohort = Cohort.survey(TestData.path(name), cache);
            ParallelTasks.map(List.copyOf(cohort.patientIds()), id -> {
                try (Cohort.OpenStudy study =
                        cohort.open(id, SiteRules.NONE, null).value()) {
                    List<VolumeSource> phases = phasesOf(study.images());
                    for (int i = 0; i < phases.size(); i++) {
                        Painted.write(phases.get(i), cache.resolve("%s_%04d.nii".formatted(id, i)));
                    }
                }
                return id;
            });
            Files.createFile(cache.resolve(".complete"));
        }
        return cache;
    }

    private static List<VolumeSource> phasesOf(StudyImages images) throws IOException {
        try {
            AlignedRun run =
                    images.align(AnalysisSettings.DEFAULT).value().get(0).run();
            return IntStream.range(0, run.phases().size())
                    .mapToObj(i -> VolumeSource.computed(run.grid(), block -> run.read(i, block)))
                    .toList();
        } catch (Refusal refusal) {
            return ((StudyImages.Volumes) images)
                    .phases().stream().map(Phase::volume).toList();
        }
    }

    private static String versionOfAlignment() throws IOException {
        List<Path> sources = new ArrayList<>();
        for (String step : List.of("phases", "surface", "alignment")) {
            sources.addAll(Tools.filesIn(Path.of("src/main/java/org/biolattice/analysis", step)));
        }
        return Digests.sha256(sources).substring(0, 12);
    }

    private static Path truthOf(String cohort, Path scratch) throws IOException {
        if (cohort.equals("uta11")) {
            Painted.write(new Volume(SmallStudy.TINY.grid()), scratch.resolve("masks/UTA11_A.nii"));
            return scratch.resolve("masks");
        }
        if (!cohort.equals("studies")) {
            return TestData.path(cohort + (cohort.equals("chests") ? "/segmentations" : "/truth.csv"));
        }
        List<String> rows = new ArrayList<>(List.of("Patient ID,X0,Y0,Z0,X1,Y1,Z1"));
        for (String name : List.of(TestData.DUKE, TestData.UCSF)) {
            PatientBox box = TestData.publishedBox(name);
            rows.add(name
                    + Stream.of(box.min(), box.max())
                            .map(corner -> "," + corner.x() + "," + corner.y() + "," + corner.z())
                            .collect(Collectors.joining()));
        }
        return Files.write(scratch.resolve("boxes.csv"), rows);
    }
}
