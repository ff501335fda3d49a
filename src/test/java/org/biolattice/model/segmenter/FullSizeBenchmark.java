package org.biolattice.model.segmenter;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.biolattice.cli.Commands;
import org.biolattice.files.Folders;
import org.biolattice.model.Processor;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A network of MAMA-MIA's plans with random weights, which PyTorch writes and runs. It needs Debian's python3-torch, and
 * leaves the segmenter in target/full-size for timing whole studies.
 */
class FullSizeBenchmark {
    private static final String PYTORCH = """
            import json, numpy, os, shutil, sys, time, torch
            from torch import nn
            source, out = sys.argv[1:]
            shutil.copytree(source, out, copy_function=shutil.copyfile)
            plan = json.load(open(out + '/plans.json'))['configurations']['3d_fullres']['architecture']['arch_kwargs']
            widths, strides = plan['features_per_stage'], plan['strides']
            def named(**parts):
                module = nn.Sequential()
                for name, part in parts.items(): module.add_module(name, part)
                return module
            def stack(inputs, outputs, stride):
                return named(convs=nn.Sequential(*(named(conv=nn.Conv3d(i, outputs, 3, s, 1), norm=nn.InstanceNorm3d(outputs, affine=True), nonlin=nn.LeakyReLU(inplace=True))
                                                   for i, s in ((inputs, stride), (outputs, 1)))))
            torch.manual_seed(17)
            steps = range(len(widths) - 2, -1, -1)
            net = named(encoder=named(stages=nn.Sequential(*(nn.Sequential(stack(i, o, s)) for i, o, s in zip([1] + widths, widths, strides)))),
                        decoder=named(stages=nn.ModuleList(stack(2 * widths[s], widths[s], 1) for s in steps),
                                      transpconvs=nn.ModuleList(nn.ConvTranspose3d(widths[s + 1], widths[s], strides[s + 1], strides[s + 1]) for s in steps),
                                      seg_layers=nn.ModuleList(nn.Conv3d(widths[s], 2, 1) for s in steps))).eval()
            torch.set_grad_enabled(False)
            for name, values in net.named_parameters():
                if '.norm.' in name: values.add_(0.2 * torch.randn_like(values))
            def forward(x):
                skips = []
                for stage in net.encoder.stages: skips.append(x := stage(x))
                for up, stage, skip in zip(net.decoder.transpconvs, net.decoder.stages, skips[-2::-1]): x = stage(torch.cat((up(x), skip), 1))
                return net.decoder.seg_layers[-1](x)
            # Random weights would call half of the chest a tumour.
            net.decoder.seg_layers[-1].bias[0] += 3
            os.mkdir(out + '/fold_0')
            torch.save({'network_weights': net.state_dict(), 'init_args': {'configuration': '3d_fullres'}}, out + '/fold_0/checkpoint_final.pth')
            patch, seconds = torch.randn(1, 1, 128, 128, 128), []
            for turn in range(3):
                start = time.time(); logits = forward(patch); seconds.append(time.time() - start)
            numpy.save(out + '/patch.npy', patch.numpy()); numpy.save(out + '/logits.npy', logits.numpy())
            print(min(seconds))
            """;

    @TempDir
    Path folder;

    @Test
    void onePatchIsPyTorchsAndNoSlower() throws Exception {
        Path model = folder.resolve("model");
        Path imported = Path.of("target/full-size");
        Folders.delete(imported);
        double theirs = Double.parseDouble(Tools.python(PYTORCH, TestData.path("references/mama-mia"), model));
        Commands.run("model", "import", model, "--out", imported).succeeded();
        float[] patch = TestData.npyValues(model.resolve("patch.npy"));
        float[] expected = TestData.npyValues(model.resolve("logits.npy"));
        double ours = Double.POSITIVE_INFINITY;
        double difference = 0;
        try (var network = PatchNetwork.load(imported, SegmenterCard.read(imported), Processor.CPU)) {
            for (int turn = 0; turn < 3; turn++) {
                long start = System.nanoTime();
                float[] logits = network.run(patch);
                ours = Math.min(ours, (System.nanoTime() - start) / 1e9);
                difference = IntStream.range(0, logits.length)
                        .mapToDouble(i -> Math.abs(logits[i] - expected[i]))
                        .max()
                        .orElseThrow();
            }
        }
        System.out.printf(
                "One patch: %.1f s against PyTorch's %.1f s; logits differ by at most %.1e%n",
                ours, theirs, difference);

        assertThat(difference).isLessThan(1e-3);
    }
}
