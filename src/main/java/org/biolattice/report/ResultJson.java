package org.biolattice.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.lesions.Outline;
import org.biolattice.analysis.lesions.SearchedRun;
import org.biolattice.analysis.lesions.Segmenters;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.analysis.measures.Kinetics;
import org.biolattice.analysis.measures.Lesion;
import org.biolattice.analysis.phases.Acquisition;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.SeriesUse;
import org.biolattice.checks.Check;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.model.ModelCard;
import org.biolattice.result.Product;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.VoxelBox;
import org.jspecify.annotations.Nullable;

/** An analysis as {@code result.json}. Scripts depend on these keys: add to them, but never rename one. */
public final class ResultJson {
    private static final ObjectMapper JSON = new ObjectMapper();

    private ResultJson() {}

    public static ObjectNode of(Analysis analysis) {
        ObjectNode result = JSON.createObjectNode()
                .put("status", analysis.status().label())
                .put("reason", analysis.reason())
                .put("notice", Analysis.NOTICE)
                .put("version", Product.VERSION)
                .put("methodVersion", Analysis.METHOD_VERSION);
        result.set("settings", JSON.valueToTree(analysis.settings().described()));
        DataSet source = analysis.source();
        result.put("patientId", source == null ? null : source.text(Tag.PATIENT_ID))
                .put("studyInstanceUid", source == null ? null : source.text(Tag.STUDY_INSTANCE_UID))
                .put("studyDate", source == null ? null : source.text(Tag.STUDY_DATE))
                .put("studyTime", source == null ? null : source.text(Tag.STUDY_TIME))
                .put("issuerOfPatientId", source == null ? null : source.text(Tag.ISSUER_OF_PATIENT_ID));
        result.set("checks", checks(analysis.checks()));
        ArrayNode phases = result.putArray("phases");
        for (int run = 0; run < analysis.runs().size(); run++) {
            addPhases(phases, analysis.runs().get(run).run(), run + 1);
        }
        ArrayNode lesions = result.putArray("lesions");
        List<AlignedRun> runs = analysis.runs().stream().map(SearchedRun::run).toList();
        analysis.lesions()
                .forEach(lesion -> addLesion(lesions.addObject(), lesion, analysis.model())
                        .put("run", runs.indexOf(lesion.run()) + 1));
        ArrayNode rejected = result.putArray("rejectedLesions");
        analysis.rejected()
                .forEach(lesion -> addLesion(rejected.addObject(), lesion, analysis.model())
                        .put("run", runs.indexOf(lesion.run()) + 1));
        ArrayNode breasts = result.putArray("breasts");
        for (BreastTissue breast : analysis.breasts()) {
            ObjectNode node = breasts.addObject().put("side", breast.side().label());
            BreastMeasures.ALL.forEach(measure -> measure.put(breast, node));
        }
        ArrayNode networks = result.putArray("segmenters");
        Segmenters segmenters = analysis.settings().segmenters();
        segmenters
                .networks()
                .forEach(network -> networks.addObject()
                        .put("name", network.card().name())
                        .put("origin", network.card().origin())
                        .put("licence", network.card().licence())
                        .put("sha256", network.digest())
                        .put("mode", segmenters.modeOf(network))
                        .put("mirror", network.mirrors())
                        .set("folds", JSON.valueToTree(network.folds())));
        result.set("series", series(analysis.series()));
        result.set(
                "model",
                JSON.<ObjectNode>valueToTree(analysis.model())
                        .put("caveat", analysis.model().caveat())
                        .put("sha256", analysis.modelDigest()));
        return result;
    }

    public static ArrayNode checks(List<Check> checks) {
        return JSON.valueToTree(checks);
    }

    public static ArrayNode series(List<SeriesUse> series) {
        return JSON.valueToTree(series);
    }

    /** The keys that headers alone can fill. Runs count from 1, and phases within a run from 0. */
    public static ObjectNode phase(@Nullable Acquisition acquisition, int run, int index) {
        return JSON.createObjectNode()
                .put("seriesNumber", acquisition == null ? null : acquisition.seriesNumber())
                .put("role", index == 0 ? "pre" : "post")
                .put("seriesInstanceUid", acquisition == null ? null : acquisition.seriesInstanceUid())
                .put("run", run);
    }

    private static void addPhases(ArrayNode phases, AlignedRun run, int runNumber) {
        for (int i = 0; i < run.phases().size(); i++) {
            Phase phase = run.phases().get(i);
            ObjectNode node =
                    phase(phase.acquisition(), runNumber, i).put("secondsAfterInjection", rounded(phase.seconds(), 1));
            node.put(
                            "firstImage",
                            phase.acquisition() == null
                                    ? null
                                    : phase.acquisition().firstImage())
                    .put("gain", run.corrections().get(i).gain())
                    .put("bendingCorrected", run.corrections().get(i).warp() != null);
            ObjectNode shifts = node.putObject("shiftMm");
            run.corrections().get(i).shiftsMm().forEach((side, shift) -> shifts.set(side.label(), vector(shift)));
            phases.add(node);
        }
    }

    private static ObjectNode addLesion(ObjectNode node, Lesion lesion, ModelCard model) {
        node.put("number", lesion.number());
        LesionMeasures.ALL.forEach(measure -> measure.put(lesion, node));
        node.set("centroidLps", vector(lesion.centroid()));
        node.set(
                "fromNippleLps",
                Optional.ofNullable(lesion.position().fromNipple())
                        .map(ResultJson::vector)
                        .orElse(null));
        node.putObject("boxLps")
                .<ObjectNode>set("min", vector(lesion.outline().box().min()))
                .set("max", vector(lesion.outline().box().max()));
        VoxelBox block = lesion.outline().block();
        IntStream.of(block.x0(), block.y0(), block.z0(), block.x1(), block.y1(), block.z1())
                .forEach(node.putArray("block")::add);
        node.put("painted", lesion.outline().source() == Outline.Source.PAINTING);
        ObjectNode image = node.putObject("keyImage").put("slice", lesion.axes().slice());
        Optional.ofNullable(lesion.run().reference().acquisition())
                .map(post -> post.frames().get(lesion.axes().slice()))
                .ifPresent(frame -> image.put("sopInstanceUid", frame.file().sopInstanceUid())
                        .put("frame", frame.index() + 1));
        node.put("probability", lesion.probability())
                .put("logit", lesion.logit())
                .put("className", model.classOf(lesion.score()))
                .put("probabilityOf", model.reportedClass(lesion.score()))
                .put(
                        "explanation",
                        lesion.explanation() == null
                                ? null
                                : lesion.explanation().method().label())
                .set("probabilities", JSON.valueToTree(model.probabilities(lesion.score())));
        addCurve(node.withObjectProperty("kinetics"), lesion.kinetics());
        return node;
    }

    private static void addCurve(ObjectNode node, Kinetics kinetics) {
        ArrayNode signals = node.putArray("meanSignalByPhase");
        kinetics.meanSignals().forEach(signal -> signals.add(signal.floatValue()));
        Kinetics.Delayed delayed = kinetics.delayed();
        node.put("earlyPhase", kinetics.earlyPhase())
                .put("peakPhase", delayed == null ? null : delayed.peakPhase())
                .put("latePhase", delayed == null ? null : delayed.latePhase());
    }

    private static ArrayNode vector(Vector3 vector) {
        return JSON.createArrayNode()
                .add(rounded(vector.x(), 3))
                .add(rounded(vector.y(), 3))
                .add(rounded(vector.z(), 3));
    }

    private static @Nullable Double rounded(@Nullable Double value, int places) {
        return value == null ? null : Decimals.round(value, places);
    }
}
