package org.biolattice.cube;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Set;
import net.razorvine.pickle.IObjectConstructor;
import net.razorvine.pickle.Opcodes;
import net.razorvine.pickle.PickleUtils;
import net.razorvine.pickle.Unpickler;
import org.biolattice.text.Causes;
import org.biolattice.volume.NumberArray;

/** Reads the pickle in a PyTorch file. A pickle is a program, so only steps that build tensors and plain data pass. */
final class TensorUnpickler extends Unpickler {
    private static final Set<Short> PLAIN_DATA = Set.of(
            Opcodes.PROTO,
            Opcodes.FRAME,
            Opcodes.STOP,
            Opcodes.MARK,
            Opcodes.NONE,
            Opcodes.NEWTRUE,
            Opcodes.NEWFALSE,
            Opcodes.BININT,
            Opcodes.BININT1,
            Opcodes.BININT2,
            Opcodes.LONG1,
            Opcodes.BINFLOAT,
            Opcodes.SHORT_BINUNICODE,
            Opcodes.EMPTY_TUPLE,
            Opcodes.TUPLE,
            Opcodes.TUPLE1,
            Opcodes.TUPLE2,
            Opcodes.TUPLE3,
            Opcodes.EMPTY_LIST,
            Opcodes.APPEND,
            Opcodes.APPENDS,
            Opcodes.EMPTY_DICT,
            Opcodes.BINPUT,
            Opcodes.LONG_BINPUT,
            Opcodes.MEMOIZE,
            Opcodes.BINGET,
            Opcodes.LONG_BINGET,
            Opcodes.BINPERSID,
            Opcodes.REDUCE,
            Opcodes.SETITEM,
            Opcodes.SETITEMS);

    /** A view of the values in the zip's entry {@code data/<key>}. */
    record Tensor(Storage storage, int offset, int[] shape, int[] strides) {}

    record Storage(NumberArray.Type type, String key) {}

    @Override
    protected Object dispatch(short opcode) throws IOException {
        switch (opcode) {
            case Opcodes.GLOBAL -> stack.add(admitted(PickleUtils.readline(input) + "." + PickleUtils.readline(input)));
            case Opcodes.STACK_GLOBAL -> {
                String name = (String) stack.pop();
                stack.add(admitted((String) stack.pop() + "." + name));
            }
            // It only gives a state dictionary its version notes, or a NumPy type its byte order.
            case Opcodes.BUILD -> stack.pop();
            // The library would allocate whatever length the file claims.
            case Opcodes.BINUNICODE ->
                stack.add(new String(
                        input.readNBytes(PickleUtils.bytes_to_integer(PickleUtils.readbytes(input, 4))), UTF_8));
            default -> {
                if (!PLAIN_DATA.contains(opcode)) {
                    throw new IOException("it holds more than tensors and plain data (pickle opcode " + opcode + ")");
                }
                return super.dispatch(opcode);
            }
        }
        return NO_RETURN_VALUE;
    }

    @Override
    protected Object persistentLoad(Object id) {
        Object[] parts = (Object[]) id;
        return new Storage((NumberArray.Type) parts[1], (String) parts[2]);
    }

    private static Object admitted(String name) throws IOException {
        return switch (name) {
            case "torch.FloatStorage" -> NumberArray.Type.FLOAT32;
            case "torch.DoubleStorage" -> NumberArray.Type.FLOAT64;
            case "torch.LongStorage" -> NumberArray.Type.INT64;
            // nnU-Net's logs and arguments hold these. Their place is kept, and nothing is made of them.
            case "numpy.core.multiarray.scalar",
                    "numpy._core.multiarray.scalar",
                    "numpy.dtype",
                    "_codecs.encode",
                    "torch.device" -> (IObjectConstructor) parts -> new Object();
            case "collections.OrderedDict" -> (IObjectConstructor) parts -> new LinkedHashMap<>();
            case "torch._utils._rebuild_parameter" -> (IObjectConstructor) parts -> parts[0];
            case "torch._utils._rebuild_tensor_v2" ->
                (IObjectConstructor) parts ->
                        new Tensor((Storage) parts[0], (Integer) parts[1], integers(parts[2]), integers(parts[3]));
            default ->
                throw new IOException(
                        "it calls for " + Causes.oneLine(name.substring(0, Math.min(80, name.length())))
                                + ", but only float32 and float64 tensors are read and nothing is run; save a plain tensor or state_dict");
        };
    }

    private static int[] integers(Object tuple) {
        return Arrays.stream((Object[]) tuple).mapToInt(Integer.class::cast).toArray();
    }
}
