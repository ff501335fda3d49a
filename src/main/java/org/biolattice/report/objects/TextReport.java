package org.biolattice.report.objects;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.StudyAttributes;
import org.biolattice.dicom.Tag;
import org.biolattice.model.ModelCard;
import org.biolattice.report.wording.Wording;
import org.biolattice.result.Product;
import org.biolattice.result.Provenance;
import org.biolattice.result.Visit;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.Code;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Side;
import org.jspecify.annotations.Nullable;

/** The report to be read. Its root is not TID 1500's, so viewers print it instead of drawing it. */
public final class TextReport {
    private static final String VISITS = "VISITS";

    private TextReport() {}

    public static DataSet create(ResultHeader header, @Nullable DataSet replaced) {
        Analysis analysis = header.analysis();
        List<String> sinceFirstVisit = header.conclusion().sinceFirstVisit();
        List<Content> sections = new ArrayList<>(List.of(summary(analysis, header, replaced)));
        analysis.lesions().forEach(lesion -> sections.add(finding(lesion, analysis.model())));
        List<Content> changes = new ArrayList<>();
        sinceFirstVisit.forEach(sentence -> changes.add(Content.text(Code.own("CHANGE", "Change"), sentence)));
        changes.add(Content.text(Code.own("PAIRING", "Pairing"), Visit.PAIRING));
        section(
                sections,
                VISITS,
                "Since the first visit",
                sinceFirstVisit.isEmpty() ? Stream.empty() : changes.stream());
        for (BreastTissue breast : analysis.breasts()) {
            section(
                    sections,
                    "BREAST_" + breast.side().name(),
                    Code.of(breast.side()).meaning() + " breast" + (breast.whole() ? "" : ", partly in view"),
                    Measurements.of(BreastMeasures.ALL, breast).stream());
        }
        section(sections, "CHECKS", "Checks", analysis.checks().stream().map(TextReport::check));
        Stream<SeriesUse> series =
                analysis.series().stream().filter(use -> !use.reason().equals(SeriesUse.OWN_RESULT));
        section(sections, "SERIES", "Series", series.map(TextReport::series));
        section(sections, "METHOD", "Method", method(analysis));
        section(sections, "MODEL", "Model", model(analysis.model()));
        DataSet.Builder report = header.document(
                ResultKind.REPORT,
                Content.container(Code.own("REPORT", "Bio-Lattice research report"), sections),
                List.of());
        return (replaced == null
                        ? report
                        : report.item(Tag.PREDECESSOR_DOCUMENTS_SEQUENCE, header.inStudy(Stream.of(replaced))))
                .build();
    }

    /** What a report says that its {@code result.json} does not: all about the patient, every image, and the change since the first visit. */
    static List<String> beyondResult(DataSet report) {
        Stream<DataSet> visits = report.items(Tag.CONTENT_SEQUENCE).stream()
                .filter(section -> valuesOf(
                                section.items(Tag.CONCEPT_NAME_CODE_SEQUENCE).get(0))
                        .anyMatch(VISITS::equals));
        return Stream.of(
                        Stream.of(StudyAttributes.copyOf(report).build()),
                        report.items(Tag.CURRENT_REQUESTED_PROCEDURE_EVIDENCE_SEQUENCE).stream(),
                        visits)
                .flatMap(part -> part)
                .flatMap(TextReport::valuesOf)
                .toList();
    }

    private static Stream<String> valuesOf(DataSet dataSet) {
        return dataSet.elements().stream()
                .flatMap(element -> Stream.concat(
                        Stream.of(dataSet.text(element.tag())),
                        dataSet.items(element.tag()).stream().flatMap(TextReport::valuesOf)));
    }

    private static Content summary(Analysis analysis, ResultHeader header, @Nullable DataSet replaced) {
        String outcome = analysis.status() == Analysis.Status.ANALYSED
                ? analysis.reason()
                : "not analysed: " + analysis.reason();
        List<Content> items = new ArrayList<>(List.of(
                Content.text(Code.own("NOTICE", "Notice"), header.notice()),
                Content.text(Code.own("OUTCOME", "Result"), Wording.sentence(outcome))));
        analysis.rejected()
                .forEach(lesion -> items.add(Content.text(
                        Code.own("REJECTED", "Rejected by a reader"),
                        Wording.title(lesion) + ", " + Wording.axes(lesion) + ".")));
        if (replaced != null) {
            items.add(Content.text(
                    Code.own("REPLACES", "Replaces"),
                    "The report with SOP Instance UID " + replaced.text(Tag.SOP_INSTANCE_UID) + ", and its results."));
        }
        return Content.container(Code.dicom("121111", "Summary"), items);
    }

    private static Content finding(Lesion lesion, ModelCard model) {
        List<Content> items = new ArrayList<>();
        Phase reference = lesion.run().reference();
        String place = Wording.breast(lesion) + " breast; centre at " + Wording.position(lesion.centroid()) + ". "
                + Wording.slice(reference, lesion.axes().slice()) + " of " + reference.label() + ".";
        items.add(Content.text(Code.own("PLACE", "Place"), place + " Placed by " + Wording.source(lesion) + "."));
        items.add(Content.text(Code.own("KIND", "Kind"), Wording.sentence(Wording.kind(lesion))));
        items.addAll(Measurements.of(LesionMeasures.ALL, lesion));
        items.add(Content.text(
                Code.own("CURVE", "Curve"),
                Wording.sentence(Wording.curve(lesion) + " (by phase: "
                        + Phrases.joined(lesion.kinetics().curvePercent(), ", ", Wording::percent)
                        + ")")));
        items.add(Content.text(
                Code.own("SCORE", "Model score"), Wording.fullScore(lesion.score(), model) + ". " + model.caveat()));
        return Content.container(Code.own("FINDING_" + lesion.number(), "Finding " + lesion.number()), items);
    }

    private static Content check(Check check) {
        String severity = Wording.sentence(check.severity().label()).replace(".", "");
        return Content.text(
                Code.own("CHECK_" + check.severity().name(), severity),
                Wording.sentence(check.sentence()) + " [" + check.name() + "]");
    }

    private static Content series(SeriesUse use) {
        Code role = use.used() ? Code.own("SERIES_USED", "Used") : Code.own("SERIES_UNUSED", "Left out");
        return Content.text(role, "Series %d (%s): %s.".formatted(use.seriesNumber(), use.description(), use.reason()));
    }

    private static Stream<Content> method(Analysis analysis) {
        Stream<Content> motion = analysis.runs().stream()
                .map(searched -> Content.text(Code.own("MOTION", "Motion"), motion(searched.run())));
        Stream<Content> kinetics = analysis.lesions().stream()
                .limit(1)
                .map(lesion -> Content.text(Code.own("KINETICS", "Kinetics"), kinetics(lesion)));
        String flags = Phrases.joined(
                analysis.settings().described().entrySet(), ", ", flag -> flag.getKey() + " " + flag.getValue());
        Content program = Content.text(
                Code.own("SETTINGS", "Program and settings"),
                "Bio-Lattice %s, method %s: %s.".formatted(Product.VERSION, Provenance.METHOD_VERSION, flags));
        Stream<Content> networks = analysis.settings().segmenters().described().stream()
                .map(network -> Content.text(Code.own("SEGMENTER", "Segmenter"), network));
        return Stream.of(motion, kinetics, networks, Stream.of(program)).flatMap(part -> part);
    }

    private static String motion(AlignedRun run) {
        Set<Side> measured = run.corrections().get(0).shiftsMm().keySet();
        List<String> shifts = new ArrayList<>();
        for (Side side : measured) {
            double mostMm = run.corrections().stream()
                    .mapToDouble(correction -> correction.shiftMm(side).length())
                    .max()
                    .orElseThrow();
            shifts.add(Decimals.fixed(mostMm, 1) + " mm in the " + side.label() + " breast");
        }
        boolean rigid = run.corrections().stream().allMatch(correction -> correction.warp() == null);
        return measured.isEmpty()
                ? "Not corrected."
                : "Corrected by at most " + String.join(" and ", shifts) + (rigid ? "." : ", and for bending.");
    }

    private static String kinetics(Lesion lesion) {
        Kinetics.Delayed delayed = lesion.kinetics().delayed();
        return "The early phase is " + phase(lesion, lesion.kinetics().earlyPhase())
                + ". Initial rise: slow below 50%, medium to 100%, fast above. "
                + (delayed == null
                        ? "There is no late phase."
                        : "The late phase is " + phase(lesion, delayed.latePhase()) + ". "
                                + Kinetics.Course.DEFINITION);
    }

    private static String phase(Lesion lesion, int index) {
        Phase phase = lesion.run().phases().get(index);
        return phase.label() + (phase.seconds() == null ? "" : ", at " + Math.round(phase.seconds()) + " s");
    }

    private static Stream<Content> model(ModelCard model) {
        Map<Code, String> facts = new LinkedHashMap<>();
        facts.put(Code.dicom("111001", "Algorithm Name"), model.name());
        facts.put(Code.own("TASK", "Task"), Wording.sentence(model.task()));
        facts.put(Code.own("TRAINING", "Training data"), model.trainingData());
        facts.put(Code.own("LIMITS", "Limits"), String.join(" ", model.limits()));
        return facts.entrySet().stream()
                .filter(fact -> !fact.getValue().isBlank())
                .map(fact -> Content.text(fact.getKey(), fact.getValue()));
    }

    private static void section(List<Content> sections, String code, String title, Stream<Content> content) {
        List<Content> items = content.toList();
        if (!items.isEmpty()) {
            sections.add(Content.container(Code.own(code, title), items));
        }
    }
}
