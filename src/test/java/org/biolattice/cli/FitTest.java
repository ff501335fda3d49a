package org.biolattice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.testing.ClassedCubes;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.text.Phrases;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FitTest {

    /** The same objective, minimised by SciPy from the workbooks themselves. */
    private static final String ORACLE = """
            import sys, json, numpy as np, openpyxl
            from scipy.optimize import minimize
            fit = json.load(open(sys.argv[1]))
            tables = []
            for path in sys.argv[2:]:
                rows = list(openpyxl.load_workbook(path, read_only=True).active.iter_rows(values_only=True))
                tables.append({row[0]: dict(zip(rows[0], row)) for row in rows[1:]})
            patients = [{**tables[0][id], **tables[1][id]} for id in tables[0] if id in tables[1]]
            x = np.array([[p[name] if isinstance(p[name], (int, float)) else np.nan for name in fit['coefficients']] for p in patients])
            x = np.where(np.isnan(x), np.nanmedian(x, 0), x)
            x, y = (x - x.mean(0)) / x.std(0), np.array([2 * p['pCR'] - 1 for p in patients])
            loss = lambda w: np.logaddexp(0, -y * (x @ w[1:] + w[0])).sum() + fit['ridge'] / 2 * w[1:] @ w[1:]
            print(abs(minimize(loss, np.zeros(x.shape[1] + 1)).x - [fit['intercept'], *fit['coefficients'].values()]).max())
            """;

    @TempDir
    Path folder;

    @Test
    void theTrialsWorkbooksGiveItsFiguresAndAnIndependentFitsCoefficients() throws Exception {
        List<Path> workbooks = Tools.filesIn(TestData.path("references/ispy2"));

        JsonNode clinical = fit(workbooks.get(0), workbooks.get(1), "--outcome", "pCR", "--columns", "HR,HER2");
        JsonNode all = fit(workbooks.get(0), workbooks.get(1), "--outcome", "pCR");

        assertThat(all.get("patients").asInt()).isEqualTo(384);
        assertThat(all.get("auc").asDouble()).isBetween(0.77, 0.84);
        assertThat(clinical.get("auc").asDouble()).isBetween(0.61, 0.69);
        assertThat(all.get("unmatched").valueStream().mapToInt(JsonNode::size).sum())
                .isEqualTo(985 - 384);
        assertThat(Double.valueOf(
                        Tools.python(ORACLE, folder.resolve("out/fit.json"), workbooks.get(0), workbooks.get(1))
                                .strip()))
                .isLessThan(1e-4);
    }

    @Test
    void manyColumnsOfNoiseGiveChance() throws IOException {
        var random = new Random(1);
        double sum = 0;
        for (int draw = 0; draw < 10; draw++) {
            String rows = IntStream.range(0, 80)
                    .mapToObj(i -> i + "," + i % 2 + ","
                            + Phrases.joined(random.doubles(100).boxed().toList(), ",", value -> value))
                    .collect(Collectors.joining("\n"));
            Path table = Files.writeString(
                    folder.resolve("noise.csv"),
                    "ID,y," + Phrases.joined(IntStream.range(0, 100).boxed().toList(), ",", k -> "x" + k) + "\n"
                            + rows);
            sum += fit(table, "--outcome", "y").get("auc").asDouble();
        }

        assertThat(sum / 10).isBetween(0.43, 0.57);
    }

    @Test
    void tablesAreJoinedByNumberAndAColumnThatGivesTheOutcomeAwayIsNamed() throws IOException {
        var ours = new StringBuilder("patientId,size,<b>residue</b>\n");
        var theirs = new StringBuilder("Subject ID;Response;Age\n");
        for (int i = 1; i <= 30; i++) {
            ours.append("TRIAL-%03d,%d,%d\n".formatted(i, i * 7 % 11, i % 2 * i));
            theirs.append(
                    (i + 1) + ";" + (i % 2 == 0 ? "no" : "yes") + ";" + (i == 3 ? "n/a" : 40 + i % 7 + ",5") + "\n");
        }

        JsonNode fit = fit(
                Files.writeString(folder.resolve("ours.csv"), ours),
                Files.writeString(folder.resolve("theirs.csv"), theirs),
                "--outcome",
                "response");

        assertThat(fit.get("patients").asInt()).isEqualTo(29);
        assertThat(fit.get("coefficients").fieldNames()).toIterable().containsExactly("size", "<b>residue</b>", "Age");
        assertThat(fit.get("warnings").toString()).contains("TRIAL-001", "<b>residue</b> alone has an AUC of 1.00");
        assertThat(Files.readString(folder.resolve("out/fit.html")))
                .contains("<svg", "&lt;b&gt;residue")
                .doesNotContain("<b>");
        assertThat(Commands.run("fit", folder.resolve("ours.csv"), "--outcome", "size", "--out", folder)
                        .err())
                .contains("two classes");
    }

    @Test
    void trainingSetsTheNetworkBesideSimpleModelsOnASiteThatItNeverSaw() throws IOException {
        var cohort = new ClassedCubes(folder, 24, 16);
        List<String> labelled = Files.readAllLines(cohort.labels);
        var table = new StringBuilder(labelled.get(0) + ",Site,Age\n");
        for (int i = 1; i < labelled.size(); i++) {
            table.append(labelled.get(i))
                    .append(i <= 4 ? ",C," : i % 2 == 0 ? ",A," : ",B,")
                    .append(40 + i % 5)
                    .append('\n');
        }
        Path labels = Files.writeString(folder.resolve("sites.csv"), table);

        Tools.Outcome outcome = Commands.run(
                        "train",
                        cohort.folder,
                        "--labels",
                        labels,
                        "--epochs",
                        1,
                        "--width",
                        8,
                        "--clinical-columns",
                        "Age",
                        "--test-site",
                        "c",
                        "--json",
                        "--out",
                        folder.resolve("model"))
                .succeeded();

        JsonNode figures = TestData.JSON.readTree(outcome.out());
        assertThat(figures.get("patients").asInt()).isEqualTo(4);
        assertThat(figures.get("baselines").findValuesAsText("name"))
                .containsExactly("simple measures", "clinical columns", "both together");
        assertThat(figures.at("/baselines/0/difference").asDouble())
                .isCloseTo(
                        figures.get("auc").asDouble()
                                - figures.at("/baselines/0/auc").asDouble(),
                        within(1e-4));
        assertThat(outcome.err()).contains("the site alone predicts the label");
    }

    private JsonNode fit(Object... words) throws IOException {
        return TestData.JSON.readTree(Commands.run(
                        Stream.concat(Stream.of("fit", "--json", "--out", folder.resolve("out")), Stream.of(words))
                                .toArray())
                .succeeded()
                .out());
    }
}
