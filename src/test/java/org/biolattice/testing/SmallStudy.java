package org.biolattice.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analysis;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Uids;
import org.biolattice.phantom.Phantom;
import org.biolattice.phantom.PhantomStudy;
import org.biolattice.phantom.Protocol;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.biolattice.volume.series.SliceEncoder;

/** A coarse phantom study that a test can damage or relabel before it is written. */
public final class SmallStudy {
    public static final Phantom PHANTOM =
            new Phantom(3, Protocol.STANDARD.withVoxels(2, 3).withMotion(0), 1);
    /** The quickest that is still analysed, for tests of the workflow. */
    public static final Phantom TINY =
            new Phantom(3, Protocol.STANDARD.withVoxels(3, 6).withMotion(0).withPhases(3), 1);

    public static final Vector3 MASS = PHANTOM.masses().get(0).shape().centre();

    private static final Map<Phantom, List<List<DataSet>>> RENDERED = new HashMap<>();

    /** One list of images for each phase. */
    public final List<List<DataSet>> phases = new ArrayList<>();

    public SmallStudy() throws IOException {
        this(PHANTOM);
    }

    public SmallStudy(Phantom phantom) throws IOException {
        if (!RENDERED.containsKey(phantom)) {
            List<List<DataSet>> rendered = new ArrayList<>();
            for (int phase = 0; phase < phantom.protocol().phases(); phase++) {
                rendered.add(new PhantomStudy(phantom).images(phase));
            }
            RENDERED.put(phantom, rendered);
        }
        RENDERED.get(phantom).forEach(images -> phases.add(new ArrayList<>(images)));
    }

    public List<DataSet> images() {
        return phases.stream().flatMap(List::stream).toList();
    }

    public String studyUid() {
        return phases.get(0).get(0).text(Tag.STUDY_INSTANCE_UID);
    }

    public SmallStudy edit(int phase, UnaryOperator<DataSet.Builder> change) {
        phases.get(phase).replaceAll(image -> change.apply(image.toBuilder()).build());
        return this;
    }

    public SmallStudy editAll(UnaryOperator<DataSet.Builder> change) {
        IntStream.range(0, phases.size()).forEach(phase -> edit(phase, change));
        return this;
    }

    public SmallStudy asNewStudy() {
        String uid = Uids.random();
        return editAll(image -> image.text(Tag.STUDY_INSTANCE_UID, uid));
    }

    /** So that it is no visit of another test's patient, whose studies would be analysed again for it. */
    public SmallStudy ofNewPatient() {
        String id = UUID.randomUUID().toString();
        return asNewStudy().editAll(image -> image.text(Tag.PATIENT_ID, id));
    }

    /** Gives a phase other voxels, on any grid, and keeps its headers. */
    public SmallStudy replaceVoxels(int phase, Volume volume) {
        DataSet header = phases.get(phase).get(0);
        var encoder = new SliceEncoder(volume);
        phases.set(
                phase,
                new ArrayList<>(IntStream.range(0, volume.grid().nz())
                        .mapToObj(z -> encoder.addSlice(header.toBuilder(), z)
                                .text(Tag.SOP_INSTANCE_UID, Uids.random())
                                .numbers(Tag.INSTANCE_NUMBER, z + 1)
                                .build())
                        .toList()));
        return this;
    }

    public static Volume voxels(int phase) throws IOException {
        return Painted.voxels(PHANTOM, phase);
    }

    /** Into a new folder under the given one. */
    public Path write(Path parent) throws IOException {
        Path folder = Files.createTempDirectory(parent, "study");
        int count = 0;
        for (DataSet image : images()) {
            DicomFile.write(image, folder.resolve("%04d".formatted(count++)));
        }
        return folder;
    }

    public Analysis analyse(Path parent) throws IOException {
        return TestData.analyse(write(parent), TestData.STILL);
    }
}
