package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class Dcm2niixAgreementTest {
    private static final String COMPARE = """
            import sys, glob, numpy as np, nibabel
            for folder in sys.argv[1:]:
                theirs = sorted(glob.glob(folder + '/theirs*.nii'))[0]
                ours = nibabel.load(folder + '/ours.nii')
                forms = np.allclose(ours.get_qform(), ours.get_sform(), atol=0.01)
                a, b = (nibabel.as_closest_canonical(image) for image in (ours, nibabel.load(theirs)))
                same = a.shape == b.shape and np.allclose(a.affine, b.affine, atol=0.01) and np.allclose(a.get_fdata(), b.get_fdata(), rtol=1e-5)
                print(folder, 'agrees' if same and forms else 'differs')
            """;

    @TempDir
    Path folder;

    @Test
    void ourNiftiHasTheSameAffineAndVoxels() throws Exception {
        List<Path> sources = new ArrayList<>(List.of(
                TestData.study(TestData.DUKE).resolve("4.000000-ax dyn 1st pass-83574"),
                TestData.study(TestData.UCSF).resolve("image_dce_3dfgre_orig")));
        TestData.json(TestData.path("corpus/series.json")).properties().stream()
                .filter(entry -> entry.getValue().path("answerFrom").asText().equals("dcm2niix"))
                .forEach(entry -> sources.add(TestData.path("corpus/series/" + entry.getKey())));
        List<Path> outputs = new ArrayList<>();
        for (Path source : sources) {
            Path out = Files.createDirectory(
                    folder.resolve(source.getFileName().toString().replace(' ', '_')));
            // Philips' own "precise" scaling is not the standard rescale, so it is turned off.
            Tools.run("dcm2niix", "-b", "n", "-z", "n", "-f", "theirs", "-o", out, source)
                    .succeeded();
            Commands.run("convert", source, out.resolve("ours.nii")).succeeded();
            outputs.add(out);
        }

        assertThat(Tools.python(COMPARE, outputs.toArray()).lines())
                .hasSameSizeAs(sources)
                .hasSizeGreaterThan(20)
                .allMatch(line -> line.endsWith(" agrees"));
    }
}
