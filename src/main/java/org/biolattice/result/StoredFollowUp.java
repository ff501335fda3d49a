package org.biolattice.result;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.biolattice.analysis.alignment.BreastImage;
import org.biolattice.analysis.followup.FirstVisit;
import org.biolattice.analysis.followup.FollowUp;
import org.biolattice.files.JsonFiles;
import org.biolattice.result.measures.LesionMeasures;
import org.biolattice.text.Decimals;
import org.biolattice.text.Labelled;
import org.biolattice.volume.Side;
import org.jspecify.annotations.Nullable;

/**
 * The first visit's boxes at this one, in {@code result.json}.
 *
 * @param omittedLps the regions that did not count toward functional tumour volume
 */
public record StoredFollowUp(List<Box> boxes, List<StoredLesion.Corners> omittedLps) {

    public static final StoredFollowUp NONE = new StoredFollowUp(List.of(), List.of());

    /** Beside a result, the images by which later visits are aligned to it. */
    private static final String IMAGES_FILE = ".breasts.json";

    /** As {@link CarriedBox}. */
    public record Box(
            int firstFinding,
            StoredLesion.Corners firstBoxLps,
            StoredLesion.Corners boxLps,
            String placement,
            @Nullable Double mismatch,
            List<Integer> findings,
            @Nullable Double ftvMl) {}

    record Images(List<BreastImage> breasts) {}

    static StoredFollowUp of(FollowUp followUp) {
        return new StoredFollowUp(
                followUp.boxes().stream()
                        .map(carried -> new Box(
                                carried.first().number(),
                                StoredLesion.Corners.of(carried.first().box()),
                                StoredLesion.Corners.of(carried.box()),
                                carried.placement().label(),
                                carried.mismatch() == null ? null : Decimals.round(carried.mismatch(), 2),
                                carried.findings(),
                                carried.ftvMl() == null
                                        ? null
                                        : Decimals.round(carried.ftvMl(), LesionMeasures.FTV.places())))
                        .toList(),
                followUp.omitted().stream().map(StoredLesion.Corners::of).toList());
    }

    public static void writeImages(FollowUp followUp, Path folder) throws IOException {
        JsonFiles.write(folder.resolve(IMAGES_FILE), new Images(followUp.breasts()));
    }

    /** A result of another method is followed by nothing, since it is not compared. */
    public static FirstVisit asFirstVisit(StoredResult result, Path folder) {
        if (!result.provenance().methodVersion().equals(Provenance.METHOD_VERSION)) {
            return FirstVisit.NONE;
        }
        return new FirstVisit(
                result.lesions().stream()
                        .map(lesion -> new FirstVisit.Target(
                                lesion.number(),
                                Labelled.named(lesion.side(), Side.values(), "side"),
                                requireNonNull(lesion.ftvBoxLps()).box()))
                        .toList(),
                imagesIn(folder),
                result.followUp().omittedLps.stream()
                        .map(StoredLesion.Corners::box)
                        .toList());
    }

    /** Empty if the box was carried from a finding that has since been outlined otherwise. */
    Optional<Box> boxOf(StoredLesion first) {
        return boxes.stream()
                .filter(box -> box.firstFinding == first.number() && box.firstBoxLps.equals(first.ftvBoxLps()))
                .findFirst();
    }

    /** Without them, the later visit's check says that it could not be aligned. */
    private static List<BreastImage> imagesIn(Path folder) {
        try {
            return JsonFiles.read(folder.resolve(IMAGES_FILE), Images.class, "a visit's images")
                    .breasts();
        } catch (IOException lost) {
            return List.of();
        }
    }
}
