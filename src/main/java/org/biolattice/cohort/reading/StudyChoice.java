package org.biolattice.cohort.reading;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/** Picks the study that {@code analyze} works on, from those under a path. */
public final class StudyChoice {
    private final Path source;
    private final List<DicomFile> files;
    private final SiteRules rules;
    private final List<List<DicomFile>> studies;

    public StudyChoice(Path source, List<DicomFile> files, SiteRules rules) {
        this.source = source;
        this.files = files;
        this.rules = rules;
        studies = FileScan.groupBy(files, Tag.STUDY_INSTANCE_UID);
    }

    /** The named one, or else the only one that can be analysed. */
    public List<DicomFile> one(@Nullable String uid) throws IOException {
        if (uid != null) {
            return studies.stream()
                    .filter(study -> study.get(0).studyInstanceUid().equals(uid))
                    .findFirst()
                    .orElseThrow(() -> new IOException(source + " holds no study " + uid));
        }
        List<List<DicomFile>> dynamic = studies.size() == 1 ? studies : StudyLayout.dynamicAmong(studies, rules);
        if (dynamic.size() == 1) {
            return dynamic.get(0);
        }
        String held = source + " holds " + studies.size() + " studies";
        if (!dynamic.isEmpty()) {
            throw new IOException(held + "; name one with --study (ls lists them), or add --all");
        }
        throw new IOException(held
                + (StudyLayout.dynamicAmong(List.of(files), rules).isEmpty()
                        ? ", and none is a dynamic breast MRI; ls says why each series is left out"
                        : ", which make a dynamic run only together; if they are one visit, add --join-studies"));
    }

    /** Several patients are still refused by the analysis. */
    public Checked<List<DicomFile>> joined() {
        if (studies.size() > 1) {
            return Checked.of(
                    files,
                    Check.warning(CheckKind.JOINED_STUDIES, "the images belong to " + studies.size() + " studies")
                            .fixedBy("they were taken as one, and the results join the first post-contrast phase's"));
        }
        return Checked.of(files);
    }

    public boolean hasOtherVisit(List<DicomFile> chosen) throws IOException {
        String patientId = Analyser.patientOf(chosen).text(Tag.PATIENT_ID);
        List<List<DicomFile>> others = studies.stream()
                .filter(study -> !study.equals(chosen)
                        && Analyser.patientOf(study).text(Tag.PATIENT_ID).equals(patientId))
                .toList();
        return !StudyLayout.dynamicAmong(others, rules).isEmpty();
    }
}
