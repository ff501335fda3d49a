package org.biolattice.analysis.phases;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalTime;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StudyLayoutTest {
    private final Headers study = new Headers();

    @ParameterizedTest
    @CsvSource({"true, true", "false, true", "true, false", "false, false"})
    void allTwoHundredDukeStudiesAreRight(boolean withTimes, boolean otherT1HasItsOwnProtocol) throws IOException {
        Map<String, List<String[]>> patients = Files.readAllLines(TestData.path("duke-tables/series.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .collect(Collectors.groupingBy(row -> row[0]));
        assertThat(patients).hasSize(200);
        for (var patient : patients.entrySet()) {
            var headers = new Headers();
            List<String[]> rows = patient.getValue().stream()
                    .sorted(Comparator.comparingInt(row -> Integer.parseInt(row[2])))
                    .toList();
            for (String[] row : rows) {
                String time = withTimes
                        ? LocalTime.of(9, 0)
                                .plusMinutes(2L * rows.indexOf(row))
                                .toString()
                                .replace(":", "")
                        : "";
                headers.add(
                        Integer.parseInt(row[2]),
                        row[3],
                        image -> (row[4].equals("t1_other") && otherT1HasItsOwnProtocol
                                        ? image.numbers(Tag.REPETITION_TIME, 600)
                                                .numbers(Tag.ECHO_TIME, 12)
                                        : image)
                                .text(Tag.ACQUISITION_TIME, time));
            }
            List<Integer> expected = rows.stream()
                    .filter(row -> !row[4].equals("t1_other"))
                    .sorted(Comparator.comparing(row -> row[4].replace("pre", "")))
                    .map(row -> Integer.parseInt(row[2]))
                    .toList();
            assertThat(headers.runs(SiteRules.NONE)).as(patient.getKey()).containsExactly(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "T1 nativ|T1 KM 1|T1 KM 2",
                "dyn sans gado|dyn après gado 1|dyn après gado 2",
                "sin contraste|fase 1|fase 2",
                "造影前|造影後 1|造影後 2",
                "||",
                "до контраста|динамика|динамика"
            })
    void descriptionsMayBeInAnyLanguageOrAbsent(String descriptions) throws IOException {
        String[] names = descriptions.split("\\|", -1);
        study.add(5, names[0])
                .add(6, names[1], image -> image.text(Tag.CONTRAST_BOLUS_AGENT, "Gd"))
                .add(7, names[2], image -> image.text(Tag.CONTRAST_BOLUS_AGENT, "Gd"))
                .assertRun(5, 6, 7);
    }

    @Test
    void timeOutranksNumbersAndMayCrossMidnight() throws IOException {
        study.add(9, "dyn", Headers.at("235730"))
                .add(3, "dyn", Headers.at("235930"))
                .add(5, "dyn", Headers.at("000130"))
                .assertRun(9, 3, 5);

        assertThat(PhaseTimes.of(study.onlyRun().subList(1, 3))).containsExactly(60.0, 180.0);
    }

    @Test
    void withoutTimesDescriptionsOutrankNumbers() throws IOException {
        study.add(3, "dyn 2nd pass").add(4, "dyn pre").add(5, "dyn 1st pass").assertRun(4, 5, 3);
    }

    @Test
    void phasesInOneSeriesFollowTimeAndNotInstanceNumbers() throws IOException {
        Stream.of("090400", "090000", "090200").forEach(time -> study.add(2, "dyn", Headers.at(time)));

        assertThat(study.onlyRun())
                .extracting(phase -> phase.header().text(Tag.ACQUISITION_TIME))
                .containsExactly("090000", "090200", "090400");
    }

    @Test
    void triggerTimesTellWhenAcquisitionTimesAreAllTheSame() throws IOException {
        IntStream.range(0, 3)
                .forEach(i -> study.add(
                        2,
                        "dyn",
                        image -> image.text(Tag.ACQUISITION_TIME, "090000").numbers(Tag.TRIGGER_TIME, 90_000 * i)));

        assertThat(PhaseTimes.of(study.onlyRun().subList(1, 3))).containsExactly(45.0, 135.0);
    }

    @Test
    void aRecordedInjectionAndDurationAreUsed() throws IOException {
        Stream.of("090000", "090300", "090500")
                .forEach(time -> study.add(
                        2,
                        "dyn",
                        image -> image.text(Tag.ACQUISITION_TIME, time)
                                .text(Tag.CONTRAST_BOLUS_START_TIME, "090240")
                                .numbers(Tag.ACQUISITION_DURATION, 80)));

        assertThat(PhaseTimes.of(study.onlyRun().subList(1, 3))).containsExactly(60.0, 180.0);
    }

    @Test
    void preInOneSeriesJoinsThePostPhasesInAnother() throws IOException {
        study.add(4, "t1 fl3d pre", Headers.at("0900"))
                .add(5, "t1 fl3d dyn", Headers.at("0903"))
                .add(5, "t1 fl3d dyn", Headers.at("0905"))
                .assertRun(4, 5, 5);
    }

    @Test
    void ofDixonImagesWaterIsTaken() throws IOException {
        List<String> kinds = List.of("IN_PHASE", "OUT_PHASE", "FAT", "WATER");
        IntStream.range(0, 12)
                .forEach(i -> study.add(
                        10 + i,
                        "dixon",
                        image -> image.text(Tag.IMAGE_TYPE, "DERIVED", "PRIMARY", "DIXON", kinds.get(i % 4))));

        study.assertRun(13, 17, 21);
    }

    @Test
    void dixonKindsMayShareASeries() throws IOException {
        List<String> kinds = List.of("W", "F", "IP", "OP");
        IntStream.range(0, 12)
                .forEach(i -> study.add(
                        301,
                        "mDIXON",
                        image -> image.text(
                                        Tag.IMAGE_TYPE,
                                        "DERIVED",
                                        "PRIMARY",
                                        kinds.get(i % 4),
                                        kinds.get(i % 4),
                                        "DERIVED")
                                .numbers(Tag.TEMPORAL_POSITION_IDENTIFIER, Math.floorDiv(i, 4))));

        assertThat(study.onlyRun())
                .hasSize(3)
                .allMatch(phase -> phase.frames().get(0).type().contains("W"));
    }

    @Test
    void eachSeriesThatIsLeftOutSaysWhy() throws IOException {
        study.add(1, "3-plane loc")
                .add(2, "ax", image -> image.numbers(Tag.ECHO_TIME, 90))
                .add(3, "dyn")
                .add(4, "dyn")
                .add(5, "dyn_SUB")
                .add(6, "dyn", image -> image.text(Tag.IMAGE_TYPE, "DERIVED", "SECONDARY"))
                .add(
                        7,
                        "dyn",
                        image -> image.text(Tag.MANUFACTURER, OwnResults.MANUFACTURER)
                                .text(Tag.MANUFACTURER_MODEL_NAME, OwnResults.MODEL_NAME))
                .add(8, "dyn", image -> image.numbers(Tag.FLIP_ANGLE, 2));

        assertThat(study.layout(SiteRules.NONE).explain(List.of(study.onlyRun())))
                .extracting(use -> use.reason().replaceAll(",.*", ""))
                .containsExactly(
                        "a localizer",
                        "not T1-weighted",
                        "pre-contrast",
                        "post-contrast 1",
                        "a derived image",
                        "a derived image",
                        "a Bio-Lattice result",
                        "T1-weighted");
    }

    @Test
    void theLeftAndRightBreastMayBeSeparateRuns() throws IOException {
        IntStream.range(0, 6)
                .forEach(i -> study.add(
                        i + 1,
                        "sag",
                        image -> image.numbers(Tag.IMAGE_ORIENTATION_PATIENT, 0, 1, 0, 0, 0, -1)
                                .numbers(Tag.IMAGE_POSITION_PATIENT, i % 2 == 0 ? 90 : -70, -100, 100)));

        assertThat(study.runs(SiteRules.NONE)).containsExactly(List.of(1, 3, 5), List.of(2, 4, 6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"dyn pre|dyn 1st pass|dyn 2nd pass", "dyn|Ph1/dyn|Ph2/dyn"})
    void anAbandonedRunGivesWayToItsLongerRepeat(String descriptions) throws IOException {
        String[] names = descriptions.split("\\|", -1);
        study.add(1, names[0])
                .add(2, names[1])
                .add(3, names[0])
                .add(4, names[1])
                .add(5, names[2])
                .assertRun(3, 4, 5);
    }

    @Test
    void ofTwoAttemptsAtPreTheLastIsTaken() throws IOException {
        study.add(1, "dyn pre")
                .add(2, "dyn pre repeat")
                .add(3, "dyn post 1")
                .add(4, "dyn post 2")
                .assertRun(2, 3, 4);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pre|post 90 sec|post 3 min|post 6 min",
                "pre|post 30s|post 2min|post 4min",
                "dyn_pre1_post3|dyn_pre1_post3|dyn_pre1_post3|dyn_pre1_post3",
                "pre-op dyn|pre-op dyn|pre-op dyn|pre-op dyn"
            })
    void timesAndCountsInDescriptionsDoNotCutTheRun(String descriptions) throws IOException {
        String[] names = descriptions.split("\\|", -1);
        IntStream.range(0, 4).forEach(i -> study.add(i + 1, names[i], Headers.at("090" + 2 * i)));

        study.assertRun(1, 2, 3, 4);
    }

    @Test
    void twoReconstructionsOfOneRunAreNotInterleaved() throws IOException {
        IntStream.range(0, 3)
                .forEach(i -> study.add(5 + i, "dyn", Headers.at("090" + 2 * i))
                        .add(15 + i, "dyn_MOCO", Headers.at("090" + 2 * i)));

        study.assertRun(5, 6, 7);
    }

    @Test
    void aRunMayContinueInASecondSeries() throws IOException {
        study.add(4, "dyn pre", Headers.at("0900"));
        IntStream.range(1, 5).forEach(i -> study.add(i < 3 ? 5 : 6, "dyn", Headers.at("090" + 2 * i)));

        study.assertRun(4, 5, 5, 6, 6);
    }

    @Test
    void anExportClockNeitherOrdersNorTimesThePhases() throws IOException {
        List<String> exported = List.of("120000", "120020", "120010", "120030");
        IntStream.range(0, 4)
                .forEach(i -> study.add(
                        i + 1,
                        i == 0 ? "dyn pre" : "dyn post " + i,
                        image -> image.text(Tag.CONTENT_TIME, exported.get(i))));

        study.assertRun(1, 2, 3, 4);
        assertThat(PhaseTimes.of(study.onlyRun().subList(2, 4))).isEmpty();
    }

    @Test
    void aFineRunIsPreferredToAnUltrafastOne() throws IOException {
        IntStream.range(0, 10)
                .forEach(i -> study.add(
                        3,
                        "twist",
                        image -> image.numbers(Tag.REPETITION_TIME, 3)
                                .numbers(Tag.PIXEL_SPACING, 1.3, 1.3)
                                .numbers(Tag.TRIGGER_TIME, i)));

        study.add(2, "vibe").add(4, "vibe").add(5, "vibe").assertRun(2, 4, 5);
    }

    @Test
    void siteRulesOverrideWhatWouldBeFound() throws IOException {
        study.add(1, "alpha")
                .add(2, "alpha")
                .add(3, "alpha reg", image -> image.text(Tag.IMAGE_TYPE, "DERIVED"))
                .add(4, "alpha reg zero", image -> image.text(Tag.IMAGE_TYPE, "DERIVED"))
                .add(5, "alpha");

        assertThat(study.runs(new SiteRules(Pattern.compile("reg"), null, Pattern.compile("zero"), List.of(), false)))
                .containsExactly(List.of(4, 3));
        assertThat(study.runs(new SiteRules(null, Pattern.compile("alpha"), null, List.of(), false)))
                .isEmpty();
        assertThat(study.runs(new SiteRules(null, null, null, List.of(5, 3), false)))
                .containsExactly(List.of(5, 3));
    }

    @ParameterizedTest
    @CsvSource({
        "BREAST, '', BREAST",
        "'', MRT Mamma bds, BREAST",
        "CHEST, IRM des seins, BREAST",
        "'', 乳腺MRI, BREAST",
        "BRAIN, '', OTHER",
        "'', MRI knee, OTHER",
        "'', MRT Brustwirbelsäule, UNSTATED",
        "'', Liver for breast cancer staging, UNSTATED",
        "'', '', UNSTATED"
    })
    void theBodyPartIsReadFromCodesAndText(String code, String description, BodyPart expected) throws IOException {
        study.add(1, "", image -> image.text(Tag.BODY_PART_EXAMINED, code).text(Tag.STUDY_DESCRIPTION, description));

        assertThat(study.layout(SiteRules.NONE).bodyPart()).isEqualTo(expected);
    }
}
