package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.phantom.KnownAnatomy;
import org.biolattice.phantom.Phantom;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.Visits;
import org.biolattice.text.Phrases;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A trial's visits as NIfTI, offline. */
class FollowUpTest {

    @TempDir
    Path folder;

    @Test
    void visitsInFoldersArePairedAndTheTableOfBoxesGivesThresholdsAndOmissions() throws Exception {
        Path cohort = folder.resolve("cohort");
        write(SmallStudy.PHANTOM, cohort.resolve("P1/T0"), false);
        Phantom shrunk = SmallStudy.PHANTOM.withMassesScaled(0.3);
        write(shrunk, cohort.resolve("P1/T1"), true);
        String box = Phrases.joined(
                List.of(-18, 18),
                ",",
                mm -> Phrases.joined(List.of(0, 1, 2), ",", axis -> SmallStudy.MASS.get(axis) + mm));
        String rows = "Patient ID,X0,Y0,Z0,X1,Y1,Z1,Omit,FTV enhancement\nP1_T0," + box + ",,100%\n";

        CSVRecord whole = analysed(cohort, rows, "--maps", "--pdf");
        CSVRecord halved = analysed(cohort, rows + "P1_T0,-500,-500,-500,500,500," + SmallStudy.MASS.z() + ",yes,");

        assertThat(whole.toMap())
                .containsAllEntriesOf(Map.of(
                        "patientId",
                        "P1",
                        "visits",
                        "2",
                        "ftvEnhancementPercent",
                        "100",
                        "study_2",
                        "P1_T1",
                        "box_2",
                        "carried"));
        assertThat(Double.valueOf(whole.get("ftvChangePercent_2")))
                .isCloseTo(
                        100
                                * (new KnownAnatomy(shrunk).massesMl() / new KnownAnatomy(SmallStudy.PHANTOM).massesMl()
                                        - 1),
                        within(10.0));
        assertThat(whole.get("checks_2")).doesNotContain("no-given-region");
        for (String visit : List.of("ftvMl_1", "ftvMl_2")) {
            assertThat(Double.parseDouble(halved.get(visit)) / Double.parseDouble(whole.get(visit)))
                    .isBetween(0.25, 0.75);
        }
        assertThat(Files.readAllLines(folder.resolve("out/radiomics.csv")))
                .anyMatch(row -> row.startsWith("P1_T1,") && row.contains(",P1,2,"));
    }

    private CSVRecord analysed(Path cohort, String boxes, String... options) throws IOException {
        Path table = Files.writeString(folder.resolve("boxes.csv"), boxes);
        Commands.run(Stream.concat(
                                Stream.of("analyze", cohort, "--all", "--boxes", table, "--out", folder.resolve("out")),
                                Stream.of(options))
                        .toArray())
                .succeeded();
        String text = Files.readString(folder.resolve("out/patients.csv")).substring(1);
        return CSVFormat.RFC4180
                .builder()
                .setHeader()
                .get()
                .parse(new StringReader(text))
                .getRecords()
                .get(0);
    }

    private static void write(Phantom phantom, Path visit, boolean repositioned) throws IOException {
        Files.createDirectories(visit);
        for (int phase = 0; phase < 2; phase++) {
            var scanned = new Phase("", phantom.phase(phase), null, null);
            VolumeSource volume =
                    (repositioned ? Visits.repositioned(List.of(scanned), 1).get(0) : scanned).volume();
            new NiftiWriter(NiftiType.FLOAT32, true, 0, null)
                    .write(List.of(volume), Files.newOutputStream(visit.resolve(phase + ".nii")), false);
        }
    }
}
