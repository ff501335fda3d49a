package org.biolattice.testing;

import java.io.IOException;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.Vector3;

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
}
