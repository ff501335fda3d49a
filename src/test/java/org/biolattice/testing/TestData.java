package org.biolattice.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.biolattice.analysis.Analyser;
import org.biolattice.analysis.Analysis;
import org.biolattice.analysis.AnalysisSettings;
import org.biolattice.analysis.lesions.GivenRegion;
import org.biolattice.analysis.measures.KineticRules;
import org.biolattice.analysis.phases.SiteRules;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.cohort.reading.Cohort;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.model.Processor;
import org.biolattice.model.Scorer;
import org.biolattice.report.objects.Conclusion;
import org.biolattice.result.Provenance;
import org.biolattice.result.StoredResult;
import org.biolattice.volume.PatientBox;
import org.biolattice.volume.Vector3;
import org.junit.jupiter.api.Assumptions;

/** The real studies and the corpus, found through BIOLATTICE_TEST_DATA. Without it, a test that asks is skipped. */
public final class TestData {
    public static final String DUKE = "Breast_MRI_153";
    public static final String UCSF = "UCSF-BR-06";
    public static final ObjectMapper JSON = new ObjectMapper();

    /** For phantoms that lie still, where correcting motion would only take a third of the time. */
    public static final AnalysisSettings STILL =
            new AnalysisSettings(SiteRules.NONE, false, KineticRules.DEFAULT, List.of());

    /** Of Breast_MRI_153's 160, the images before {@link #dukeSlab}. */
    public static final int BEFORE_SLAB = 62;

    private static final Map<String, Analysis> ANALYSED = new HashMap<>();
    private static Scorer scorer;

    private TestData() {}

    public static Path path(String relative) {
        String root = System.getenv("BIOLATTICE_TEST_DATA");
        skipUnless(root != null && !root.isEmpty(), "BIOLATTICE_TEST_DATA is not set");
        return Path.of(root, relative);
    }

    /** In CI, what would be a skip is a failure. */
    public static void skipUnless(boolean available, String what) {
        if (!available && System.getenv("BIOLATTICE_NO_SKIPS") != null) {
            throw new AssertionError(what);
        }
        Assumptions.assumeTrue(available, what);
    }

    public static Path study(String name) {
        return path("studies/" + name);
    }

    public static JsonNode json(Path file) throws IOException {
        return JSON.readTree(file.toFile());
    }

    public static JsonNode answers(String study) throws IOException {
        return json(path("answers.json")).get(study);
    }

    public static PatientBox publishedBox(String study) throws IOException {
        JsonNode box = answers(study).get("boxLps");
        return new PatientBox(vector(box.get("min")), vector(box.get("max")));
    }

    public static Vector3 vector(JsonNode array) {
        return Vector3.of(axis -> array.get(axis).asDouble());
    }

    public static List<DicomFile> files(Path folder) throws IOException {
        try (FileScan scan = FileScan.of(folder, FileScan.Progress.NONE)) {
            return scan.files();
        }
    }

    public static synchronized Scorer bundledModel() throws IOException {
        if (scorer == null) {
            scorer = Scorer.startLoading(null, Processor.AUTO).loaded();
        }
        return scorer;
    }

    public static Analysis analyse(Path study, AnalysisSettings settings) throws IOException {
        return new Analyser(bundledModel(), settings).analyse(files(study), List.of());
    }

    /** A real study with the default settings, once for all tests. */
    public static synchronized Analysis analysed(String name) throws IOException {
        if (!ANALYSED.containsKey(name)) {
            ANALYSED.put(name, analyse(study(name), AnalysisSettings.DEFAULT));
        }
        return ANALYSED.get(name);
    }

    /** One case of a cohort of NIfTI files. */
    public static Analysis analyseCase(String cohort, String id, AnalysisSettings settings) throws IOException {
        try (VolumeInput input = Cohort.survey(path(cohort), Path.of("target")).openVolumes(id, null)) {
            return new Analyser(bundledModel(), settings).analysePhases(input.phases(), input.checks());
        }
    }

    /** Breast_MRI_153's first, second and last phase, cut to the 44 slices around its lesions and numbered from 1. */
    public static Path dukeSlab(Path parent) throws IOException {
        Path slab = Files.createDirectory(parent.resolve("slab"));
        for (DicomFile file : files(study(DUKE))) {
            int image = file.header().integer(Tag.INSTANCE_NUMBER, 0) - BEFORE_SLAB;
            if (Set.of(2, 4, 17).contains(file.header().integer(Tag.SERIES_NUMBER, 0)) && image >= 1 && image <= 44) {
                DicomFile.write(
                        file.load().toBuilder()
                                .numbers(Tag.INSTANCE_NUMBER, image)
                                .build(),
                        slab.resolve(file.sopInstanceUid()));
            }
        }
        return slab;
    }

    public static AnalysisSettings boxWithoutMotion(PatientBox box) {
        return new AnalysisSettings(SiteRules.NONE, false, KineticRules.DEFAULT, List.of(new GivenRegion.Box(box)));
    }

    /** The values of a float32 NumPy file. */
    public static float[] npyValues(Path file) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        FloatBuffer values = bytes.position(10 + bytes.getShort(8)).asFloatBuffer();
        float[] array = new float[values.remaining()];
        values.get(array);
        return array;
    }

    public static Conclusion conclusionOf(Analysis analysis) {
        return Conclusion.of(analysis, Provenance.of(analysis.settings(), analysis.modelDigest()), List.of());
    }

    public static StoredResult stored(Analysis analysis) {
        return StoredResult.of(analysis, Provenance.of(analysis.settings(), analysis.modelDigest()), List.of());
    }
}
