package org.biolattice.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.analysis.alignment.Warp;
import org.biolattice.analysis.surface.Breasts;
import org.biolattice.cli.Commands;
import org.biolattice.phantom.Protocol;
import org.biolattice.testing.Painted;
import org.biolattice.testing.Tools;
import org.biolattice.volume.Grid;
import org.biolattice.volume.Sample;
import org.biolattice.volume.Vector3;
import org.biolattice.volume.Volume;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Our motion correction beside elastix's, on a full-size phantom with a known bend: {@code mvn test -Dtest=MotionBenchmark}. */
class MotionBenchmark {
    /** As published for breast DCE (Par0032): mutual information, three levels, rigid and then a 40 mm B-spline. */
    private static final String PARAMETERS = """
            (Registration "MultiResolutionRegistration") (Metric "AdvancedMattesMutualInformation") (NumberOfHistogramBins 32)
            (Optimizer "AdaptiveStochasticGradientDescent") (NumberOfResolutions 3) (ImagePyramidSchedule 4 4 4 2 2 2 1 1 1)
            (FixedImagePyramid "FixedSmoothingImagePyramid") (MovingImagePyramid "MovingSmoothingImagePyramid")
            (ImageSampler "RandomCoordinate") (NumberOfSpatialSamples 2048) (NewSamplesEveryIteration "true")
            (Interpolator "LinearInterpolator") (ResampleInterpolator "FinalBSplineInterpolator") (Resampler "DefaultResampler")
            (AutomaticScalesEstimation "true") (HowToCombineTransforms "Compose") (UseDirectionCosines "true")
            (FinalGridSpacingInPhysicalUnits 40) (WriteResultImage "false")
            (Transform "%s") (MaximumNumberOfIterations %d)
            """.replace(") (", ")\n(");

    @TempDir
    Path folder;

    @Test
    void onePhase() throws Exception {
        Tools.find("elastix");
        Painted still = Painted.of(
                3, Protocol.STANDARD.withVoxels(0.76, 1.1).withPhases(2).withMotion(0), 1);
        Grid grid = still.grid();
        Volume post = still.phases().get(1);
        Volume bent = Volume.of(grid, i -> {
            Vector3 from = grid.locate(grid.position(i).minus(bend(grid.position(i))));
            return still.phases().get(0).sample(from.x(), from.y(), from.z());
        });

        double[] seconds = new double[5];
        AlignedRun run = null;
        for (int round = 0; round < seconds.length; round++) {
            long start = System.nanoTime();
            run = new Painted(List.of(bent, post)).aligned().run();
            seconds[round] = (System.nanoTime() - start) / 1e9;
        }
        Breasts breasts = run.breasts();
        List<Vector3> bentPlaces = new Random(1)
                .ints(0, breasts.grid().voxelCount())
                .filter(i -> breasts.behindChestMm(i) < 0)
                .limit(500)
                .mapToObj(breasts.grid()::position)
                .toList();
        List<Vector3> places =
                bentPlaces.stream().map(place -> place.minus(bend(place))).toList();
        Warp warp = run.corrections().get(0).warp();
        report(
                "Bio-Lattice",
                Sample.of(Arrays.stream(seconds)).median(),
                places.stream()
                        .map(place -> place.plus(warp.displacementMm(place)))
                        .toList(),
                bentPlaces);

        Path fixed = converted(post, "post.nrrd");
        Path moving = converted(bent, "pre.mha");
        Path rigid = Files.writeString(folder.resolve("rigid.txt"), PARAMETERS.formatted("EulerTransform", 250));
        Path spline = Files.writeString(folder.resolve("spline.txt"), PARAMETERS.formatted("BSplineTransform", 500));
        long start = System.nanoTime();
        Tools.run("elastix", "-f", fixed, "-m", moving, "-p", rigid, "-p", spline, "-out", folder)
                .succeeded();
        double theirs = (System.nanoTime() - start) / 1e9;
        assertThat(report("elastix", theirs, transformed(places), bentPlaces))
                .as("it read our files rightly")
                .isLessThan(2);
    }

    private static Vector3 bend(Vector3 place) {
        return new Vector3(
                3 * Math.sin(place.y() / 35),
                2.5 * Math.sin(place.z() / 40),
                2 * Math.cos(place.x() / 30 + place.y() / 50));
    }

    private Path converted(Volume volume, String name) throws IOException {
        Painted.write(volume, folder.resolve("volume.nii"));
        Commands.run("convert", folder.resolve("volume.nii"), folder.resolve(name))
                .succeeded();
        return folder.resolve(name);
    }

    private List<Vector3> transformed(List<Vector3> places) throws Exception {
        Path points = Files.writeString(
                folder.resolve("points.txt"),
                places.stream()
                        .map(place -> place.x() + " " + place.y() + " " + place.z())
                        .collect(Collectors.joining("\n", "point\n" + places.size() + "\n", "\n")));
        Tools.run("transformix", "-def", points, "-tp", folder.resolve("TransformParameters.1.txt"), "-out", folder)
                .succeeded();
        return Pattern.compile("OutputPoint = \\[ (\\S+) (\\S+) (\\S+) ]")
                .matcher(Files.readString(folder.resolve("outputpoints.txt")))
                .results()
                .map(point -> Vector3.of(axis -> Double.parseDouble(point.group(axis + 1))))
                .toList();
    }

    private static double report(String program, double seconds, List<Vector3> found, List<Vector3> truth) {
        double errorMm = IntStream.range(0, truth.size())
                .mapToDouble(i -> found.get(i).distanceTo(truth.get(i)))
                .average()
                .orElseThrow();
        FinderEvaluation.row(program, "%.2f s, mean landmark error %.2f mm".formatted(seconds, errorMm));
        return errorMm;
    }
}
