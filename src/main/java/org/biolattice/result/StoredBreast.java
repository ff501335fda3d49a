package org.biolattice.result;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import java.util.List;
import java.util.Map;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.checks.Check;
import org.biolattice.checks.Doubted;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.Measure;
import org.jspecify.annotations.Nullable;

/** One breast in {@code result.json}. */
public record StoredBreast(
        String side, @JsonAnyGetter @JsonAnySetter Map<String, @Nullable Object> measures, List<Check> checks)
        implements Doubted {
    static StoredBreast of(BreastTissue breast) {
        return new StoredBreast(
                breast.side().label(), Measure.storedIn("", BreastMeasures.ALL, breast), breast.checks());
    }

    public @Nullable Object value(Measure<BreastTissue> measure) {
        return measures.get(measure.key());
    }
}
