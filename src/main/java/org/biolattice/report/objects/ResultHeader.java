package org.biolattice.report.objects;

import static java.util.Objects.requireNonNull;

import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.StudyAttributes;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.result.Product;
import org.biolattice.text.Causes;

/** What all results of one analysis share: the source's patient and study, our equipment, and derived UIDs. */
public record ResultHeader(Conclusion conclusion, DataSet source, ZonedDateTime now, int revision) {
    Analysis analysis() {
        return conclusion.analysis();
    }

    String uid(String purpose) {
        return Uids.derive(conclusion.fingerprint(), purpose);
    }

    /** The image's own, or one of ours where an anonymiser has removed it. */
    String frameOfReference(DataSet image) {
        String own = image.text(Tag.FRAME_OF_REFERENCE_UID);
        return own.isEmpty() ? uid("frame of reference") : own;
    }

    /** The notice and the model's caveat, for wherever an object has room for free text. */
    String notice() {
        return Analysis.NOTICE + " " + Causes.oneLine(analysis().model().caveat());
    }

    DataSet.Builder start(ResultKind kind, int seriesOffset, int instanceNumber) {
        ZonedDateTime local =
                StudyAttributes.offsetOf(source).map(now::withZoneSameInstant).orElse(now);
        String date = local.format(DateTimeFormatter.ofPattern("uuuuMMdd", Locale.ROOT));
        String time = local.format(DateTimeFormatter.ofPattern("HHmmss", Locale.ROOT));
        DataSet.Builder object = StudyAttributes.copyOf(source);
        return (kind.modality.equals("SR")
                        ? Requests.addToDocument(object, source)
                        : Requests.addToImage(object, source))
                .copy(
                        identityOf(kind, seriesOffset, instanceNumber),
                        Tag.SOP_CLASS_UID,
                        Tag.SOP_INSTANCE_UID,
                        Tag.SERIES_INSTANCE_UID)
                .text(Tag.MODALITY, kind.modality)
                .numbers(Tag.SERIES_NUMBER, kind.seriesNumber + seriesOffset)
                .text(
                        Tag.SERIES_DESCRIPTION,
                        "Bio-Lattice " + (revision > 1 ? "r" + revision + " " : "") + kind.label() + " (research only)")
                .numbers(Tag.INSTANCE_NUMBER, instanceNumber)
                .text(Tag.SERIES_DATE, date)
                .text(Tag.SERIES_TIME, time)
                .text(Tag.CONTENT_DATE, date)
                .text(Tag.CONTENT_TIME, time)
                .text(Tag.MANUFACTURER, OwnResults.MANUFACTURER)
                .text(Tag.MANUFACTURER_MODEL_NAME, OwnResults.MODEL_NAME)
                .text(Tag.DEVICE_SERIAL_NUMBER, "none")
                .text(Tag.SOFTWARE_VERSIONS, Product.VERSION);
    }

    /** A whole structured report, whose evidence is the images of every phase, and the other results that it refers to. */
    DataSet.Builder document(ResultKind kind, Content root, List<DataSet> results) {
        DataSet.Builder document = start(kind, 0, 1)
                .empty(Tag.REFERENCED_PERFORMED_PROCEDURE_STEP_SEQUENCE, Tag.PERFORMED_PROCEDURE_CODE_SEQUENCE)
                .text(Tag.COMPLETION_FLAG, "COMPLETE")
                .text(Tag.VERIFICATION_FLAG, "UNVERIFIED");
        if (!analysis().runs().isEmpty()) {
            Stream<DataSet> images = analysis().runs().stream()
                    .flatMap(searched -> searched.run().phases().stream())
                    .flatMap(phase -> requireNonNull(phase.acquisition()).frames().stream())
                    .map(frame -> frame.file().header());
            document.item(
                    Tag.CURRENT_REQUESTED_PROCEDURE_EVIDENCE_SEQUENCE,
                    inStudy(Stream.concat(images, results.stream())));
        }
        return root.addTo(document, document.characterSet());
    }

    /** The UIDs that {@link #start} gives an object, for another to refer to it before it is made. */
    DataSet identityOf(ResultKind kind, int seriesOffset, int instanceNumber) {
        String series = kind.label() + " " + seriesOffset;
        return DataSet.builder()
                .text(Tag.SOP_CLASS_UID, kind.sopClassUid)
                .text(Tag.SOP_INSTANCE_UID, uid(series + " " + instanceNumber))
                .text(Tag.SERIES_INSTANCE_UID, uid(series))
                .build();
    }

    DataSet.Builder inStudy(Stream<DataSet> instances) {
        return DataSet.builder()
                .copy(source, Tag.STUDY_INSTANCE_UID)
                .items(Tag.REFERENCED_SERIES_SEQUENCE, References.bySeries(instances, Tag.REFERENCED_SOP_SEQUENCE));
    }
}
