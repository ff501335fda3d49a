package org.biolattice.report.objects;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.phases.OwnResults;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.result.measures.Code;

/** Asks an archive to withdraw results of ours that a later revision replaces (IHE IOCM, RAD-66). */
public final class RejectionNote {
    private static final String KEY_OBJECT_SELECTION = "1.2.840.10008.5.1.4.1.1.88.59";
    private static final int SERIES_NUMBER = 9999;

    private RejectionNote() {}

    /** Throws if any of the objects is not our own: no note may ever name a scanner's image. */
    public static DataSet create(List<DataSet> superseded, ResultHeader header) {
        if (superseded.isEmpty() || !superseded.stream().allMatch(OwnResults::isOurs)) {
            throw new IllegalArgumentException("a rejection note names results of Bio-Lattice, and nothing else");
        }
        List<Content> items = new ArrayList<>(List.of(Content.text(
                Code.dicom("113012", "Key Object Description"),
                "Replaced by revision " + header.revision() + ". " + Analysis.NOTICE)));
        superseded.forEach(object -> items.add(Content.reference(null, object, References.to(object))));
        String names = superseded.stream()
                .map(object -> object.text(Tag.SOP_INSTANCE_UID))
                .sorted()
                .collect(Collectors.joining(" "));
        DataSet.Builder note = header.start(ResultKind.REPORT, 0, 1)
                .text(Tag.SOP_CLASS_UID, KEY_OBJECT_SELECTION)
                .text(Tag.SOP_INSTANCE_UID, header.uid("rejection " + names))
                .text(Tag.SERIES_INSTANCE_UID, header.uid("rejection series " + names))
                .text(Tag.MODALITY, "KO")
                .numbers(Tag.SERIES_NUMBER, SERIES_NUMBER)
                .text(Tag.SERIES_DESCRIPTION, "Bio-Lattice rejection note (research only)")
                .empty(Tag.REFERENCED_PERFORMED_PROCEDURE_STEP_SEQUENCE)
                .item(Tag.CURRENT_REQUESTED_PROCEDURE_EVIDENCE_SEQUENCE, header.inStudy(superseded.stream()));
        return Content.container(Code.dicom("113001", "Rejected for Quality Reasons"), items)
                .following("2010")
                .addTo(note, note.characterSet())
                .build();
    }
}
