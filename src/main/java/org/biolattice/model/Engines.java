package org.biolattice.model;

import ai.djl.engine.Engine;
import java.nio.file.Path;
import org.biolattice.dicom.Causes;
import org.bytedeco.javacpp.Loader;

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

    public static Engine pyTorch() throws ModelException {
        try {
            return Engine.getEngine("PyTorch");
        } catch (LinkageError | RuntimeException e) {
            throw new ModelException("PyTorch cannot be loaded on this machine: " + Causes.describe(e), e);
        }
    }
}
