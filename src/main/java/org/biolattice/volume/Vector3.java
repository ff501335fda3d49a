package org.biolattice.volume;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.biolattice.text.Decimals;

/** A point or displacement. In patient space x runs left, y posterior and z superior. */
public record Vector3(double x, double y, double z) {
    public static final Vector3 ZERO = new Vector3(0, 0, 0);

    public static Vector3 of(double[] values, int offset) {
        return new Vector3(values[offset], values[offset + 1], values[offset + 2]);
    }

    public static Vector3 of(IntToDoubleFunction component) {
        return new Vector3(component.applyAsDouble(0), component.applyAsDouble(1), component.applyAsDouble(2));
    }

    public double get(int axis) {
        return axis == 0 ? x : axis == 1 ? y : z;
    }

    public Vector3 plus(Vector3 other) {
        return new Vector3(x + other.x, y + other.y, z + other.z);
    }

    public Vector3 minus(Vector3 other) {
        return new Vector3(x - other.x, y - other.y, z - other.z);
    }

    public Vector3 times(double factor) {
        return new Vector3(x * factor, y * factor, z * factor);
    }

    public double dot(Vector3 other) {
        return x * other.x + y * other.y + z * other.z;
    }

    public Vector3 cross(Vector3 other) {
        return new Vector3(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x);
    }

    public double length() {
        return Math.sqrt(dot(this));
    }

    public double distanceTo(Vector3 other) {
        return minus(other).length();
    }

    public Vector3 unit() {
        return times(1 / length());
    }

    /** The axis along which this is longest. */
    public int mainAxis() {
        return Math.abs(x) >= Math.max(Math.abs(y), Math.abs(z)) ? 0 : Math.abs(y) >= Math.abs(z) ? 1 : 2;
    }

    public double[] toArray() {
        return new double[] {x, y, z};
    }

    public static Vector3 of(List<Double> xyz) {
        return of(xyz::get);
    }

    public List<Double> rounded(int places) {
        return List.of(Decimals.round(x, places), Decimals.round(y, places), Decimals.round(z, places));
    }
}
