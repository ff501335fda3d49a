package org.biolattice.model;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.ndarray.types.Shape;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.biolattice.text.Causes;
import org.bytedeco.javacpp.Loader;
import org.tensorflow.proto.ConfigProto;
import org.tensorflow.proto.GPUOptions;

/** The only way to DJL's engines, since DJL must be told to stay off the network before it first loads. */
public final class Engines {
    static {
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("OPT_OUT_TRACKING", "true");
    }

    private static boolean tensorFlowLoaded;

    private Engines() {}

    public static synchronized Engine tensorFlow() throws ModelException {
        try {
            if (!tensorFlowLoaded) {
                // DJL would download its own build; point it at the one that JavaCPP unpacks from our jar.
                Path library = Path.of(Loader.load(org.tensorflow.internal.c_api.global.tensorflow.class));
                System.setProperty("TENSORFLOW_LIBRARY_PATH", String.valueOf(library.getParent()));
                // Otherwise each new array would wake the default engine, PyTorch.
                System.setProperty("ai.djl.default_engine", "TensorFlow");
                tensorFlowLoaded = true;
            }
            return Engine.getEngine("TensorFlow");
        } catch (LinkageError | RuntimeException e) {
            throw new ModelException("TensorFlow cannot be loaded on this machine: " + Causes.describe(e), e);
        }
    }

    /** Options for loading a SavedModel. TensorFlow takes all the memory of any GPU that it sees, unless it is told otherwise. */
    public static Map<String, Object> sessionOn(Device device) {
        return Map.of(
                "ConfigProto",
                ConfigProto.newBuilder()
                        .putDeviceCount("GPU", device.isGpu() ? 1 : 0)
                        .setAllowSoftPlacement(true)
                        .setGpuOptions(GPUOptions.newBuilder().setAllowGrowth(true))
                        .build());
    }

    /** Whether a model with these inputs takes one array of this shape. */
    public static boolean takes(List<Shape> inputs, Shape wanted) {
        return inputs.size() == 1
                && (inputs.get(0).dimension() == 0
                        || (inputs.get(0).dimension() == wanted.dimension()
                                && IntStream.range(0, wanted.dimension())
                                        .allMatch(axis -> inputs.get(0).get(axis) < 0
                                                || inputs.get(0).get(axis) == wanted.get(axis))));
    }

    public static Engine pyTorch() throws ModelException {
        try {
            return Engine.getEngine("PyTorch");
        } catch (LinkageError | RuntimeException e) {
            throw new ModelException("PyTorch cannot be loaded on this machine: " + Causes.describe(e), e);
        }
    }
}
