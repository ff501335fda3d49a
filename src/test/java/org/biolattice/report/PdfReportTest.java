package org.biolattice.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.dicom.Tag;
import org.biolattice.phantom.Phantom;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rendered by poppler into target/screenshots. */
class PdfReportTest {

    private static final String GREEK = "Παπαδοπούλου-Κωνσταντινίδου-Χατζηγεωργίου^Αικατερίνη Ευαγγελία Αλεξάνδρα";

    private static final String ARABIC = "حداد^ليلى";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {0, 5})
    void onePageHoldsTheNoticeThePatientAndEveryFinding(int count) throws Exception {
        var phantom = new Phantom(3, SmallStudy.PHANTOM.protocol(), count);
        Path study = new SmallStudy(phantom)
                .editAll(image -> image.text(Tag.SPECIFIC_CHARACTER_SET, "ISO_IR 192")
                        .text(Tag.PATIENT_NAME, count == 0 ? "山田^<b>花子=" + ARABIC : GREEK))
                .write(folder);
        Analysis analysis = TestData.analyse(
                study,
                TestData.STILL.withRegions(phantom.masses().stream()
                        .map(mass -> new GivenRegion.Box(phantom.box(mass)))
                        .toList()));
        Path pdf = Files.write(folder.resolve("report.pdf"), new Results(TestData.conclusionOf(analysis)).pdf(1));

        Tools.run(
                        "pdftoppm",
                        "-png",
                        "-r",
                        80,
                        pdf,
                        Files.createDirectories(Path.of("target/screenshots")).resolve("pdf-" + count))
                .succeeded();
        assertThat(Tools.run("pdfinfo", pdf).out()).containsPattern("Pages: +1\n");
        String text =
                Tools.run("pdftotext", "-layout", pdf, "-").succeeded().out().replaceAll("\\s+", " ");
        assertThat(Normalizer.normalize(text, Normalizer.Form.NFKC))
                .contains(
                        Analysis.NOTICE,
                        count == 0 ? "山田 <b>花子" : Wording.personName(GREEK),
                        count == 0 ? "No enhancing lesion" : "5 findings",
                        count == 0 ? "ليلى" : "Minutes after injection",
                        "Left breast")
                .doesNotContain("more than one page");
        assertThat(analysis.lesions())
                .hasSize(count)
                .allSatisfy(lesion ->
                        assertThat(text).contains(Wording.axes(lesion), LesionMeasures.VOLUME.shownFor(lesion)));
    }
}
