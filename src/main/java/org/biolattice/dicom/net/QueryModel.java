package org.biolattice.dicom.net;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** The SOP classes of query and retrieve (PS3.4 annex C). */
public enum QueryModel {
    PATIENT_ROOT("1.2.840.10008.5.1.4.1.2.1"),
    STUDY_ROOT("1.2.840.10008.5.1.4.1.2.2");

    private final String root;

    QueryModel(String root) {
        this.root = root;
    }

    public static Optional<QueryModel> of(String sopClassUid) {
        return Arrays.stream(values())
                .filter(model -> IntStream.of(Dimse.C_FIND, Dimse.C_MOVE, Dimse.C_GET)
                        .mapToObj(model::sopClassUid)
                        .anyMatch(sopClassUid::equals))
                .findFirst();
    }

    public String sopClassUid(int operation) {
        return root + (operation == Dimse.C_FIND ? ".1" : operation == Dimse.C_MOVE ? ".2" : ".3");
    }
}
