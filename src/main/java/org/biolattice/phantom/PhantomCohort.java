package org.biolattice.phantom;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.biolattice.text.Decimals;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VoxelBox;

/** Writes phantoms as a cohort: a folder for each patient, with tables of their true boxes and labels. */
public final class PhantomCohort {
    private static final String BOX_HEADER =
            "Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice";
    private static final String LABEL_HEADER =
            "Patient ID,Masses,Side,Diameter mm,Centre x,Centre y,Centre z,Enhancement %,Kinetics,Rim";

    private final Path folder;
    private final Path boxes;
    private final Path labels;

    public PhantomCohort(Path folder) {
        this.folder = folder;
        boxes = folder.resolve("boxes.csv");
        labels = folder.resolve("labels.csv");
    }

    /** Returns the patient's folder. The tables describe the largest mass, and are whole after each patient. */
    public Path add(Phantom phantom) throws IOException {
        var study = new PhantomStudy(phantom);
        Path patient = folder.resolve(study.patientId());
        if (Files.exists(patient)) {
            throw new IOException(patient + " already exists; choose another folder or seed");
        }
        MassClass massClass = phantom.massClass();
        String header = LABEL_HEADER + (massClass == null ? "" : ",Label");
        if (Files.exists(labels)
                && !Files.readString(labels).lines().findFirst().orElse("").equals(header)) {
            throw new IOException(
                    labels + " has other columns; phantoms with and without classes cannot share a folder");
        }
        study.write(patient);
        append(boxes, BOX_HEADER, List.of());
        if (phantom.masses().isEmpty()) {
            append(labels, header, List.of(study.patientId() + ",0,,,,,,,," + (massClass == null ? "" : ",")));
            return patient;
        }
        Mass mass = phantom.masses().get(0);
        PatientBox box = phantom.box(mass);
        VoxelBox block = phantom.grid().voxelsIn(box);
        append(
                boxes,
                BOX_HEADER,
                List.of(row(
                        study.patientId(),
                        block.y0() + 1,
                        block.y1(),
                        block.x0() + 1,
                        block.x1(),
                        block.z0() + 1,
                        block.z1())));
        append(
                labels,
                header,
                List.of(row(
                                study.patientId(),
                                phantom.masses().size(),
                                mass.side().label(),
                                Decimals.fixed(2 * mass.meanRadiusMm(), 1),
                                Decimals.fixed(box.centre().x(), 1),
                                Decimals.fixed(box.centre().y(), 1),
                                Decimals.fixed(box.centre().z(), 1),
                                Math.round(100 * mass.enhancement()),
                                mass.uptake().name().toLowerCase(Locale.ROOT),
                                mass.rim() ? 1 : 0)
                        + (massClass == null ? "" : "," + massClass.label())));
        return patient;
    }

    private static void append(Path table, String header, List<String> rows) throws IOException {
        if (!Files.exists(table)) {
            Files.write(table, List.of(header));
        }
        Files.write(table, rows, StandardOpenOption.APPEND);
    }

    private static String row(Object... cells) {
        return Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(","));
    }
}
