package org.biolattice.cohort.pulling;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.biolattice.cohort.StudyList;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.Remote;
import org.biolattice.text.Folding;

/** Finds what one row of a list means in an archive. Archives ignore keys and match loosely, so each answer is checked again here. */
record RowQuery(StudyList.Wanted wanted, String modality) {

    /** Why a row cannot be asked for; empty if it can. */
    static Optional<String> faultOf(StudyList.Wanted wanted) {
        List<String> values = List.of(wanted.studyUid(), wanted.accession(), wanted.patientId());
        if (values.stream().allMatch(String::isEmpty)) {
            return Optional.of("the row names no study and no patient");
        }
        if (values.stream().anyMatch(value -> value.matches(".*[*?\\\\].*"))) {
            return Optional.of("a list takes no wildcards");
        }
        return values.stream()
                .filter(value -> value.matches("\\d[.,]\\d+[eE]\\+?\\d+"))
                .findFirst()
                .map(value ->
                        "a spreadsheet has rounded " + value + "; format that column as text, and enter it again");
    }

    /** By the row's most telling part alone, so that a contradiction shows. */
    List<DataSet> studiesIn(Remote archive) throws IOException {
        int tag = !wanted.studyUid().isEmpty()
                ? Tag.STUDY_INSTANCE_UID
                : !wanted.accession().isEmpty() ? Tag.ACCESSION_NUMBER : Tag.PATIENT_ID;
        String value = given().getOrDefault(tag, "");
        DataSet keys = (US_ASCII.newEncoder().canEncode(value) ? DataSet.builder() : DataSet.unicodeBuilder())
                .empty(
                        Tag.STUDY_INSTANCE_UID,
                        Tag.ACCESSION_NUMBER,
                        Tag.PATIENT_ID,
                        Tag.PATIENT_NAME,
                        Tag.MODALITIES_IN_STUDY,
                        Tag.NUMBER_OF_STUDY_RELATED_INSTANCES)
                .text(Tag.STUDY_DATE, wanted.date())
                .text(tag, value)
                .build();
        Map<String, DataSet> byUid = new LinkedHashMap<>();
        archive.findStudies(keys).stream()
                .filter(study -> study.text(tag).equalsIgnoreCase(value)
                        && (wanted.date().isEmpty()
                                || study.text(Tag.STUDY_DATE).equals(wanted.date())))
                .filter(study -> modality.isEmpty()
                        || study.texts(Tag.MODALITIES_IN_STUDY).isEmpty()
                        || study.texts(Tag.MODALITIES_IN_STUDY).stream().anyMatch(modality::equalsIgnoreCase))
                .forEach(study -> byUid.putIfAbsent(study.text(Tag.STUDY_INSTANCE_UID), study));
        List<DataSet> agreeing = byUid.values().stream().filter(this::agrees).toList();
        return agreeing.isEmpty() ? List.copyOf(byUid.values()) : agreeing;
    }

    /** A patient without a date means all her studies. Any other row means one. */
    Optional<String> doubtAbout(List<DataSet> studies) {
        if (!studies.stream().allMatch(this::agrees)) {
            return Optional.of("the archive has it under another patient ID or accession number");
        }
        if ((wanted.studyUid() + wanted.accession() + wanted.date()).isEmpty()) {
            long names = studies.stream()
                    .map(study -> Folding.folded(study.text(Tag.PATIENT_NAME)).split("\\^", -1)[0])
                    .distinct()
                    .count();
            return names > 1
                    ? Optional.of("the studies with this patient ID are of " + names + " different names")
                    : Optional.empty();
        }
        return studies.size() > 1
                ? Optional.of(studies.size() + " studies match; name one by its UID")
                : Optional.empty();
    }

    private boolean agrees(DataSet study) {
        return given().entrySet().stream()
                .allMatch(part -> part.getValue().isEmpty()
                        || withoutZeros(part.getValue()).equalsIgnoreCase(withoutZeros(study.text(part.getKey()))));
    }

    private Map<Integer, String> given() {
        return Map.of(
                Tag.STUDY_INSTANCE_UID,
                wanted.studyUid(),
                Tag.ACCESSION_NUMBER,
                wanted.accession(),
                Tag.PATIENT_ID,
                wanted.patientId());
    }

    private static String withoutZeros(String id) {
        return id.replaceFirst("^0+(?=\\d+$)", "");
    }
}
