package org.biolattice.report.pictures;

import org.biolattice.analysis.measures.Kinetics;
import org.jspecify.annotations.Nullable;

/** The colours that breast CAD stations give the three curve classes, in shades that colour-blind readers can tell apart. */
public final class CourseColours {
    private CourseColours() {}

    public static int rgb(Kinetics.Course course) {
        return switch (course) {
            case PERSISTENT -> 0x3D8BFF;
            case PLATEAU -> 0xFFE24A;
            case WASHOUT -> 0xF0382B;
        };
    }

    /** Grey from 0 to white, tinted if the voxel has a class. */
    public static int over(double signal, double white, Kinetics.@Nullable Course course) {
        int grey = 0x010101 * (int) Math.max(0, Math.min(255, 255 * signal / white));
        return course == null ? grey : Palette.mix(grey, rgb(course), 0.7);
    }
}
