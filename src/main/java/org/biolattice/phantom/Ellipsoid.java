package org.biolattice.phantom;

import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;

/** An ellipsoid along the patient's axes. */
public record Ellipsoid(Vector3 centre, Vector3 radiiMm) {

    /** Millimetres below the surface, negative outside; exact near the surface, where it matters. */
    double depthMm(Vector3 point) {
        double x = (point.x() - centre.x()) / radiiMm.x();
        double y = (point.y() - centre.y()) / radiiMm.y();
        double z = (point.z() - centre.z()) / radiiMm.z();
        double radius = Math.sqrt(x * x + y * y + z * z);
        double slope = new Vector3(x / radiiMm.x(), y / radiiMm.y(), z / radiiMm.z()).length();
        return slope == 0 ? radiiMm.y() : (1 - radius) * radius / slope;
    }

    Vector3 surfaceToward(Vector3 direction) {
        return centre.plus(Vector3.of(axis -> direction.get(axis) * radiiMm.get(axis)));
    }

    public PatientBox bounds() {
        return new PatientBox(centre.minus(radiiMm), centre.plus(radiiMm));
    }
}
