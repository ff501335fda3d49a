package org.biolattice.model;

import ai.djl.Device;
import ai.djl.engine.Engine;
import org.biolattice.text.Labelled;

/** What a network runs on. */
public enum Processor implements Labelled {
    /** A GPU if the engine can use one, and otherwise the CPU. */
    AUTO,
    CPU,
    GPU;

    /** The CPU or the GPU, whichever training would use. */
    public Processor resolveForTraining() throws ModelException {
        return on(Engines.pyTorch()).isGpu() ? GPU : CPU;
    }

    public Device on(Engine engine) throws ModelException {
        if (this != CPU && engine.getGpuCount() > 0) {
            return Device.gpu();
        }
        if (this == GPU) {
            throw new ModelException("the device is set to gpu, but " + engine.getEngineName()
                    + " finds none; it needs an NVIDIA driver, CUDA 12, and "
                    + (engine.getEngineName().equals("PyTorch")
                            ? "PYTORCH_LIBRARY_PATH set to a CUDA libtorch 2.7.1, which no build of ours holds; or train with --device cpu"
                            : "a build with -Pgpu"));
        }
        return Device.cpu();
    }
}
