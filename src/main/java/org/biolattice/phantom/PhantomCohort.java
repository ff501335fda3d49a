package org.biolattice.phantom;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.biolattice.volume.Decimals;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.VoxelBox;

/** Writes phantoms as a cohort: a folder for each patient, with tables of their true boxes and labels. */
public final class PhantomCohort {
    private final Path folder;
    private final List<String> boxes =
            new ArrayList<>(List.of("Patient ID,Start Row,End Row,Start Column,End Column,Start Slice,End Slice"));
    private final List<String> labels = new ArrayList<>(
            List.of("Patient ID,Masses,Side,Diameter mm,Centre x,Centre y,Centre z,Enhancement %,Kinetics,Rim"));

    public PhantomCohort(Path folder) {
        this.folder = folder;
    }

    /** Returns the patient's folder. The tables describe the largest mass, and are whole after each patient. */
    public Path add(Phantom phantom) throws IOException {
        var study = new PhantomStudy(phantom);
        Path patient = folder.resolve(study.patientId());
        if (Files.exists(patient)) {
            throw new IOException(patient + " already exists; choose another folder or seed");
        }
        study.write(patient);
        if (phantom.masses().isEmpty()) {
            labels.add(study.patientId() + ",0,,,,,,,,");
        } else {
            Mass mass = phantom.masses().get(0);
            PatientBox box = phantom.box(mass);
            VoxelBox block = phantom.grid().voxelsIn(box);
            boxes.add(row(
                    study.patientId(),
                    block.y0() + 1,
                    block.y1(),
                    block.x0() + 1,
                    block.x1(),
                    block.z0() + 1,
                    block.z1()));
            labels.add(row(
                    study.patientId(),
                    phantom.masses().size(),
                    mass.side().label(),
                    Decimals.fixed(2 * mass.meanRadiusMm(), 1),
                    Decimals.fixed(box.centre().x(), 1),
                    Decimals.fixed(box.centre().y(), 1),
                    Decimals.fixed(box.centre().z(), 1),
                    Math.round(100 * mass.enhancement()),
                    mass.uptake().name().toLowerCase(Locale.ROOT),
                    mass.rim() ? 1 : 0));
        }
        append("boxes.csv", boxes);
        append("labels.csv", labels);
        return patient;
    }

    /** Moves the rows to the file, so that a cohort can be added to. */
    private void append(String name, List<String> headerAndRows) throws IOException {
        Path table = folder.resolve(name);
        Files.write(
                table,
                headerAndRows.subList(Files.exists(table) ? 1 : 0, headerAndRows.size()),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
        headerAndRows.subList(1, headerAndRows.size()).clear();
    }

    private static String row(Object... cells) {
        return Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(","));
    }
}
