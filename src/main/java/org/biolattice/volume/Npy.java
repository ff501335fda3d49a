package org.biolattice.volume;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** NumPy's array file. It is written as little-endian float32 in C order. */
public final class Npy {
    private static final byte[] MAGIC = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0};
    private static final int ALIGNMENT = 64;
    private static final int SIGNATURE_BYTES = 6;
    private static final Pattern FIELDS = Pattern.compile(
            "(?=.*'descr': *'([<>])f([48])')(?=.*'fortran_order': *(True|False))(?=.*'shape': *\\(([\\d, ]{0,80})\\))",
            Pattern.DOTALL);

    private Npy() {}

    /** The values must follow, through {@link #writeValues}. */
    public static void writeHeader(OutputStream out, int... shape) throws IOException {
        String sizes = Arrays.stream(shape).mapToObj(size -> size + ",").collect(Collectors.joining(" "));
        String fields = "{'descr': '<f4', 'fortran_order': False, 'shape': (" + sizes + "), }";
        String header = fields + " ".repeat(Math.floorMod(-(MAGIC.length + 2 + fields.length() + 1), ALIGNMENT)) + "\n";
        out.write(MAGIC);
        out.write(header.length() & 0xFF);
        out.write(header.length() >> 8);
        out.write(header.getBytes(US_ASCII));
    }

    public static void writeValues(OutputStream out, float[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(values.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(values);
        out.write(bytes.array());
    }

    public static boolean looksLikeNpy(byte[] file) {
        return file.length > MAGIC.length + 4 && Arrays.equals(file, 0, SIGNATURE_BYTES, MAGIC, 0, SIGNATURE_BYTES);
    }

    /** Reads float32 or float64, in either byte order and either axis order. */
    public static NumberArray read(byte[] file) throws IOException {
        if (!looksLikeNpy(file)) {
            throw new IOException("not a NumPy file");
        }
        ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).position(MAGIC.length);
        int length = file[SIGNATURE_BYTES] == 1 ? bytes.getChar() : bytes.getInt();
        if (length < 0 || length > bytes.remaining()) {
            throw new IOException("the file is cut short");
        }
        Matcher fields = FIELDS.matcher(new String(file, bytes.position(), length, US_ASCII));
        if (!fields.lookingAt()) {
            throw new IOException("not an array of float32 or float64");
        }
        int[] shape = Arrays.stream(fields.group(4).split("[, ]+", -1))
                .filter(word -> !word.isEmpty())
                .mapToInt(word -> (int) Double.parseDouble(word))
                .toArray();
        int[] strides = new int[shape.length];
        for (int i = 0, stride = 1; i < shape.length; i++) {
            int axis = fields.group(3).equals("True") ? i : shape.length - 1 - i;
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return NumberArray.gather(
                bytes.position(bytes.position() + length)
                        .slice()
                        .order(fields.group(1).equals("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN),
                fields.group(2).equals("4") ? NumberArray.Type.FLOAT32 : NumberArray.Type.FLOAT64,
                0,
                shape,
                strides);
    }
}
