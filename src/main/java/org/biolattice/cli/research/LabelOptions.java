package org.biolattice.cli.research;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.cohort.LabelRule;
import org.biolattice.cohort.LabelledCohort;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The cubes and their labels, for {@code train} and {@code evaluate}. */
final class LabelOptions {
    @Parameters(paramLabel = "CUBES", description = "A folder of <PatientID>_lattice.npy or .pt.")
    Path cubes;

    @Option(
            names = "--labels",
            required = true,
            paramLabel = "TABLE",
            description = "Labels by Patient ID (xlsx or CSV).")
    Path table;

    @Option(
            names = "--label-column",
            paramLabel = "HEADER",
            description = "Default: the model's own; else Mol Subtype, or else Label.")
    @Nullable
    String column;

    @Option(
            names = "--label-rule",
            paramLabel = "RULE",
            description =
                    "Which values make which class, as in 'low=0,1;high=*;skip=9'; or each; or subtypes, for Duke's four. Default: the model's own; else 0 against the rest for Mol Subtype, and otherwise each.")
    @Nullable
    String rule;

    /** Throws if the rule is not one. */
    LabelOptions checked() {
        if (rule != null && !rule.strip().equalsIgnoreCase(LabelRule.EACH)) {
            LabelRule.parse(rule);
        }
        return this;
    }

    /** Prints each remark, and keeps the warnings for the report. */
    static LabelledCohort.Remarks remarks(PrintWriter err, List<String> warnings) {
        return new LabelledCohort.Remarks() {
            @Override
            public void note(String text) {
                err.println(Causes.oneLine(text));
            }

            @Override
            public void warn(String text) {
                warnings.add(text);
                note("warning: " + text);
            }
        };
    }
}
