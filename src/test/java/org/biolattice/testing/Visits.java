package org.biolattice.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.dicom.Tag;
import org.biolattice.result.Course;
import org.biolattice.result.StoredFollowUp;
import org.biolattice.result.StoredResult;
import org.biolattice.result.StudyName;
import org.biolattice.result.Visit;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;

/** Later visits of {@link SmallStudy}'s woman. */
public final class Visits {
    private Visits() {}

    /** Her mass has this share of its volume, and she lies 3 cm away and turned by 6 degrees. */
    public static SmallStudy later(String date, double volumeShare) throws IOException {
        var study = new SmallStudy(SmallStudy.PHANTOM.withMassesScaled(volumeShare)).asNewStudy();
        double cosine = Math.cos(Math.toRadians(6));
        double sine = Math.sin(Math.toRadians(6));
        return study.editAll(image -> {
            Vector3 at = Vector3.of(image.build().numbers(Tag.IMAGE_POSITION_PATIENT), 0);
            return image.text(Tag.STUDY_DATE, date)
                    .numbers(Tag.IMAGE_ORIENTATION_PATIENT, cosine, sine, 0, -sine, cosine, 0)
                    .numbers(
                            Tag.IMAGE_POSITION_PATIENT,
                            cosine * at.x() - sine * at.y() + 8,
                            sine * at.x() + cosine * at.y() - 12,
                            at.z() + 27);
        });
    }

    /** Up to 3 cm away, turned by up to 8 degrees, and squeezed by up to 15% across at the same volume, more so toward the nipple. */
    public static List<Phase> repositioned(List<Phase> phases, long seed) throws IOException {
        var random = new SplittableRandom(seed);
        Vector3 away = Vector3.of(axis -> random.nextDouble(-17, 17));
        Vector3 turn =
                Vector3.of(axis -> random.nextDouble(-1, 1)).unit().times(Math.toRadians(random.nextDouble(4, 8)));
        double squeeze = random.nextDouble(1.05, 1.15);
        double sag = random.nextDouble(-6e-4, 6e-4);
        List<Phase> moved = new ArrayList<>();
        for (Phase phase : phases) {
            Volume volume = phase.volume().read(phase.volume().grid().all());
            Grid grid = volume.grid();
            Vector3 middle = grid.bounds().centre();
            float[] voxels = new float[grid.voxelCount()];
            IntStream.range(0, voxels.length).parallel().forEach(i -> {
                Vector3 at = grid.position(i).minus(middle);
                at = at.plus(turn.cross(at)).plus(turn.cross(turn.cross(at)).times(0.5));
                Vector3 source = grid.locate(middle.plus(new Vector3(
                        at.x() * squeeze,
                        at.y() / Math.sqrt(squeeze),
                        at.z() / Math.sqrt(squeeze) + sag * at.y() * at.y())));
                voxels[i] = volume.at(
                        clamped(source.x(), grid.nx()), clamped(source.y(), grid.ny()), clamped(source.z(), grid.nz()));
            });
            moved.add(new Phase(phase.label(), new Volume(grid.shifted(away), voxels), null, phase.seconds()));
        }
        return moved;
    }

    /** What a later visit needs of it is left in the folder. */
    public static StoredResult first(List<Phase> phases, Path folder) throws IOException {
        Analysis analysis =
                new Analyser(TestData.bundledModel(), AnalysisSettings.DEFAULT).analysePhases(phases, List.of());
        StoredFollowUp.writeImages(analysis.followUp(), folder);
        return TestData.stored(analysis).named(new StudyName("one", "1", "20000101", "", ""));
    }

    public static Course courseOf(StoredResult first, Path folder, List<Phase> later) throws IOException {
        AnalysisSettings settings = AnalysisSettings.DEFAULT.following(StoredFollowUp.asFirstVisit(first, folder));
        StoredResult result =
                TestData.stored(new Analyser(TestData.bundledModel(), settings).analysePhases(later, List.of()));
        return Visit.of(result.named(new StudyName("one", "2", "20000301", "", "")), List.of(first))
                .flatMap(Visit::indexCourse)
                .orElseThrow();
    }

    /** The nearest voxel, since a new scan is as sharp and as noisy as the first. */
    private static int clamped(double place, int size) {
        return (int) Math.max(0, Math.min(size - 1, Math.round(place)));
    }
}
