package org.biolattice.report.pdf;

import static java.util.Objects.requireNonNull;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.report.pictures.Picture;
import org.biolattice.report.wording.FindingWords;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.PatientCourse;
import org.biolattice.result.StoredLesion;
import org.biolattice.result.StoredPhase;
import org.biolattice.result.StoredResult;
import org.biolattice.text.Causes;

/**
 * A result on one page, to print or to file.
 *
 * @param study a header that names the patient and the study
 * @param reviews who has reviewed these findings, in words; empty in the copy that is made with the revision
 * @param overviews the overview picture of each run
 */
public record PdfReport(
        StoredResult result,
        DataSet study,
        int revision,
        PatientCourse course,
        String reviews,
        List<BufferedImage> overviews) {

    public static final String FILE_NAME = "report.pdf";
    public static final String TITLE = "Bio-Lattice research report";

    private static final Color WARNING = new Color(0xA33A00);
    private static final List<Float> COLUMNS = List.of(0.04f, 0.26f, 0.17f, 0.18f, 0.27f, 0.08f);
    private static final float TEXT = 9;
    private static final int MAX_CURVES = 5;

    public byte[] bytes() throws IOException {
        try (var sheet = new Sheet(TITLE)) {
            sheet.foot(
                    Analysis.NOTICE + " "
                            + Causes.oneLine(requireNonNull(result.model()).caveat()) + "\nBio-Lattice "
                            + result.version() + ", revision " + revision + ". Study "
                            + text(Tag.STUDY_INSTANCE_UID),
                    7.5f);
            sheet.paragraph(TITLE, 17, Color.BLACK);
            sheet.paragraph(Analysis.NOTICE, 11, WARNING);
            sheet.rule();
            sheet.paragraph(Wording.personName(text(Tag.PATIENT_NAME)), 12, Color.BLACK);
            String date = Wording.date(text(Tag.STUDY_DATE));
            String identity = Stream.of(date, text(Tag.STUDY_DESCRIPTION), text(Tag.ACCESSION_NUMBER))
                    .filter(part -> !part.isEmpty())
                    .reduce("Patient ID " + text(Tag.PATIENT_ID), (line, part) -> line + " · " + part);
            sheet.paragraph(
                    reviews.isEmpty() ? identity : identity + "\n" + Causes.oneLine(reviews), TEXT, Color.BLACK);
            sheet.heading(
                    Wording.sentence((result.isAnalysed() ? "" : "not analysed: ") + Causes.oneLine(result.reason())));
            for (Check warning : result.warnings()) {
                sheet.paragraph("Warning: " + Causes.oneLine(warning.sentence()) + ".", TEXT, WARNING);
            }
            if (!FindingWords.legendOf(result).isEmpty()) {
                sheet.paragraph(FindingWords.legendOf(result), TEXT, WARNING);
            }
            findings(sheet);
            section(
                    sheet,
                    "Breasts",
                    result.breasts().stream().map(FindingWords::ofBreast).toList());
            section(sheet, "Since the first visit", course.sinceFirstVisit());
            if (!overviews.isEmpty()) {
                sheet.heading("Subtraction, maximum intensity projection");
                sheet.figures(
                        overviews.stream().map(Picture::projectionIn).toList(),
                        Stream.concat(curves().stream(), visits().stream()).toList());
            }
            return sheet.finish();
        }
    }

    private void findings(Sheet sheet) throws IOException {
        if (result.lesions().isEmpty()) {
            return;
        }
        sheet.row(List.of("", "Place", "Size", "Volume", "Kinetics", "Score"), COLUMNS, TEXT, Color.DARK_GRAY);
        for (StoredLesion lesion : result.lesions()) {
            var words = new FindingWords(lesion);
            sheet.rule();
            String place = words.place() + "\n" + words.depth();
            String size = (words.size() + "\n" + words.kind() + "\n" + words.reader()).strip();
            String volumes = words.volume() + "\n" + words.functionalVolume();
            String curve = (words.curve() + "\n" + words.enhancement() + "\n" + words.contrast()).strip();
            var cells = List.of(String.valueOf(words.number()), place, size, volumes, curve, words.score());
            sheet.row(cells, COLUMNS, TEXT, Color.BLACK);
        }
        sheet.rule();
        sheet.paragraph(
                "FTV is functional tumour volume, PE early enhancement, and SER the signal enhancement ratio. The score is for "
                        + Causes.oneLine(result.scoredClasses()) + ".",
                7.5f,
                Color.DARK_GRAY);
    }

    private Optional<Chart> curves() {
        boolean timed = result.phases().stream()
                .allMatch(phase -> phase.role().equals(StoredPhase.roleOf(0)) || phase.secondsAfterInjection() != null);
        List<Chart.Line> lines = new ArrayList<>();
        for (StoredLesion lesion : result.lesions().stream().limit(MAX_CURVES).toList()) {
            List<StoredPhase> phases = result.phasesOf(lesion.run());
            List<Float> signals = lesion.kinetics().meanSignalByPhase();
            lines.add(new Chart.Line(
                    String.valueOf(lesion.number()),
                    IntStream.range(0, phases.size())
                            .mapToObj(i -> timed
                                    ? Objects.requireNonNullElse(phases.get(i).secondsAfterInjection(), 0.0) / 60
                                    : i)
                            .toList(),
                    signals.stream()
                            .map(signal -> Phase.enhancementPercent(signals.get(0), signal))
                            .toList()));
        }
        return Optional.of(new Chart(
                        "Percent above pre-contrast, by finding",
                        timed ? "Minutes after injection" : "Phase (times unknown)",
                        lines))
                .filter(chart -> !lines.isEmpty());
    }

    private Optional<Chart> visits() {
        List<Chart.Line> lines = course.lines().stream()
                .map(line -> new Chart.Line(line.name(), line.times(), line.percents()))
                .toList();
        return Optional.of(new Chart("The index lesion, in percent of the first visit", course.timeName(), lines))
                .filter(chart -> !lines.isEmpty());
    }

    private static void section(Sheet sheet, String title, List<String> sentences) throws IOException {
        if (!sentences.isEmpty()) {
            sheet.heading(title);
            sheet.paragraph(String.join("\n", sentences), TEXT, Color.BLACK);
        }
    }

    private String text(int tag) {
        return Causes.oneLine(study.text(tag));
    }
}
