package org.biolattice.cli.files;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.analysis.Analysis;
import org.biolattice.cli.options.DeviceOption;
import org.biolattice.cli.terminal.ProgressReport;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.conversion.VolumeFile;
import org.biolattice.model.segmenter.LabelMap;
import org.biolattice.model.segmenter.Segmenter;
import org.biolattice.text.Causes;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.VolumeSource;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.nifti.NiftiType;
import org.biolattice.volume.nifti.NiftiWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "segment", sortOptions = false, description = "Run one segmenter on one case, as nnU-Net would.")
public final class SegmentCommand extends Subcommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "One NIfTI, NRRD or MetaImage volume for each channel, in the card's order.")
    private List<Path> files;

    @Option(names = "--segmenter", required = true, paramLabel = "DIR", description = "A folder from model import.")
    private Path folder;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "MASK.nii.gz",
            description = "The label map to write, on the input's grid.")
    private Path out;

    @Option(
            names = "--folds",
            split = ",",
            paramLabel = "FOLD",
            description = "The folds to average (default: the first).")
    private List<String> folds = new ArrayList<>();

    @Option(names = "--mirror", description = "Also average over mirror images, which takes up to eight times as long.")
    private boolean mirror;

    @Mixin
    private DeviceOption device;

    @Mixin
    private ProgressReport.Options progressOptions;

    private final List<VolumeImage> images = new ArrayList<>();

    @Override
    protected void run() throws IOException {
        VolumeFile format = VolumeFile.of(out)
                .filter(known -> known != VolumeFile.PNG)
                .orElseThrow(() -> wrongUsage("--out must end in .nii.gz, .nii, .nrrd or .mha"));
        try (var segmenter = new Segmenter(folder, folds, mirror, device.processor);
                ProgressReport progress = progressOptions.open(err())) {
            if (files.size() != segmenter.card().channels().size()) {
                throw wrongUsage("segmenter " + segmenter.card().name() + " takes one file for each of "
                        + segmenter.card().channels());
            }
            List<VolumeSource> channels = channels();
            LabelMap labels = segmenter.segment(
                    channels,
                    (done, total) -> progress.update(done, total, "Patch " + (done + 1) + " of " + total, List.of()));
            format.write(
                    List.of(labels.on(channels.get(0).grid())),
                    new NiftiWriter(NiftiType.UINT8, false, 0, null),
                    false,
                    out);
            out().println(out + ": by " + Causes.oneLine(segmenter.card().name()) + ", fold "
                    + String.join(", ", segmenter.folds()) + (segmenter.mirrors() ? ", mirrored" : ""));
            out().println(Analysis.NOTICE);
        } finally {
            for (VolumeImage image : images) {
                image.close();
            }
        }
    }

    private List<VolumeSource> channels() throws IOException {
        for (Path file : files) {
            VolumeImage image = ImageFiles.open(file);
            images.add(image);
            image.checks().forEach(this::tell);
            if (image.volumes().size() != 1
                    || !image.grid().matches(images.get(0).grid())) {
                throw new IOException(file
                        + (image.volumes().size() != 1
                                ? " holds " + image.volumes().size() + " volumes, where a channel is one"
                                : " is not on the grid of " + files.get(0)));
            }
        }
        return images.stream().map(image -> image.volumes().get(0)).toList();
    }
}
