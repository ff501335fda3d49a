package org.biolattice.cohort.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.stream.Collectors;
import org.biolattice.checks.Check;
import org.biolattice.report.wording.Html;

/** A validation's figures, and then each patient's picture. */
final class ValidationPage {
    private ValidationPage() {}

    static String of(Validation validation) {
        return Html.page(
                validation.segmenters().isEmpty() ? "Validation of the finder" : "Validation of a segmenter",
                Html.notice(validation.notice()),
                Html.table(validation.headlines(), false),
                Html.paragraph("Brackets hold 95% intervals. A patient who could not be analysed counts as a miss. "
                        + "Dice, surface distance and volume are those of the first finding."),
                "<div class=\"plots\">" + Froc.plot(validation.cases()) + "</div>",
                "<h2>Patients, worst first</h2>",
                validation.cases().stream().map(ValidationPage::section).collect(Collectors.joining("\n")));
    }

    private static String section(Case patient) {
        String title =
                Html.escaped(patient.patientId() + ": " + patient.verdict().words());
        String picture = patient.picture();
        return "<section><h3>" + title + "</h3>" + Html.paragraph(patient.describe())
                + patient.checks().stream()
                        .filter(Check::warns)
                        .map(check -> Html.notice(check.message()))
                        .collect(Collectors.joining())
                + (picture == null
                        ? ""
                        : "<img loading=\"lazy\" width=\"1200\" height=\"800\" alt=\"%s\" src=\"%s\">"
                                .formatted(title, link(picture)))
                + "</section>";
    }

    private static String link(String path) {
        return URLEncoder.encode(path, UTF_8).replace("+", "%20").replace("%2F", "/");
    }
}
