package org.biolattice.cli.client;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.IncompleteAnswerException;
import org.biolattice.dicom.net.Remote;
import picocli.CommandLine.Option;

/** Which studies {@code find} and {@code pull} are about. */
final class StudyFilter {
    @Option(names = "--patient-id", paramLabel = "ID", description = "May hold the wildcards * and ?.")
    private String patientId = "";

    @Option(names = "--patient-name", paramLabel = "NAME", description = "As FAMILY^GIVEN; may hold wildcards.")
    private String patientName = "";

    @Option(names = "--date", paramLabel = "DATES", description = "YYYYMMDD, or a range such as 20240101-20241231.")
    private String date = "";

    @Option(
            names = "--accession",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            paramLabel = "NUMBER",
            description = "Accession numbers. May be repeated.")
    private List<String> accessions = new ArrayList<>();

    @Option(names = "--modality", paramLabel = "CODE", description = "A modality that the study has, such as MR.")
    private String modality = "";

    @Option(names = "--description", paramLabel = "TEXT", description = "The study description; may hold wildcards.")
    private String description = "";

    @Option(names = "--study", split = ",", paramLabel = "UID", description = "Study Instance UIDs.")
    private List<String> studyUids = new ArrayList<>();

    boolean isEmpty() {
        return studyUids.isEmpty() && (keysButModality() + modality).isEmpty();
    }

    /** For a list, which says the rest itself. */
    String modalityAlone() {
        if (!studyUids.isEmpty() || !keysButModality().isEmpty()) {
            throw new IllegalArgumentException("of the filters, only --modality goes with --list");
        }
        return modality;
    }

    void requireEachAccession(List<DataSet> studies) throws IOException {
        List<String> missing = accessions.stream()
                .filter(accession ->
                        studies.stream().noneMatch(study -> admits(accession, study, Tag.ACCESSION_NUMBER)))
                .toList();
        if (!missing.isEmpty()) {
            throw new IOException("no study has the accession number " + String.join(" or ", missing));
        }
    }

    private String keysButModality() {
        return patientId + patientName + date + String.join("", accessions) + description;
    }

    /** The studies that match, and why there may be more. */
    record Found(List<DataSet> studies, Optional<IOException> shortfall) {
        void requireWhole() throws IOException {
            if (shortfall.isPresent()) {
                throw shortfall.get();
            }
        }
    }

    /** A search takes one accession number, so there is one for each. */
    Found find(Remote archive, DataSet keys) throws IOException {
        List<DataSet> studies = new ArrayList<>();
        Optional<IOException> shortfall = Optional.empty();
        List<String> named = accessions.stream()
                .filter(accession -> !accession.isEmpty())
                .distinct()
                .toList();
        for (String accession : named.isEmpty() ? List.of("") : named) {
            List<DataSet> matches;
            try {
                matches = archive.findStudies(
                        keys.toBuilder().text(Tag.ACCESSION_NUMBER, accession).build());
            } catch (IncompleteAnswerException e) {
                matches = e.matches();
                shortfall = Optional.of(e);
            }
            Set<String> known = studies.stream()
                    .map(study -> study.text(Tag.STUDY_INSTANCE_UID))
                    .collect(Collectors.toSet());
            admitted(matches).stream()
                    .filter(study -> !known.contains(study.text(Tag.STUDY_INSTANCE_UID)))
                    .forEach(studies::add);
        }
        return new Found(studies, shortfall);
    }

    /** An archive may ignore an optional key and answer with too much, so the optional ones are checked again here. */
    private List<DataSet> admitted(List<DataSet> studies) {
        return studies.stream()
                .filter(study -> admits(description, study, Tag.STUDY_DESCRIPTION)
                        && admits(modality, study, Tag.MODALITIES_IN_STUDY))
                .toList();
    }

    private static boolean admits(String wildcards, DataSet study, int tag) {
        Pattern wanted = Pattern.compile(
                Pattern.quote(wildcards).replace("*", "\\E.*\\Q").replace("?", "\\E.\\Q"),
                Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
        return wildcards.isEmpty()
                || study.texts(tag).isEmpty()
                || study.texts(tag).stream().anyMatch(wanted.asMatchPredicate());
    }

    DataSet keys() {
        if (!date.matches("(\\d{8})?-?(\\d{8})?")) {
            throw new IllegalArgumentException("--date must be YYYYMMDD, or a range of two with a hyphen");
        }
        // Old archives reject a character set that they do not know, so one is named only if it is needed.
        boolean ascii = US_ASCII.newEncoder().canEncode(keysButModality());
        return (ascii ? DataSet.builder() : DataSet.unicodeBuilder())
                .text(Tag.PATIENT_ID, patientId)
                .text(Tag.PATIENT_NAME, patientName)
                .text(Tag.STUDY_DATE, date)
                .text(Tag.MODALITIES_IN_STUDY, modality)
                .text(Tag.STUDY_DESCRIPTION, description)
                .text(Tag.STUDY_INSTANCE_UID, studyUids.toArray(String[]::new))
                .empty(Tag.NUMBER_OF_STUDY_RELATED_INSTANCES)
                .build();
    }
}
