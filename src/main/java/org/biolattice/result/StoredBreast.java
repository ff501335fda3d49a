package org.biolattice.result;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonAnySetter;
import java.util.Map;
import org.biolattice.analysis.measures.BreastTissue;
import org.biolattice.result.measures.BreastMeasures;
import org.biolattice.result.measures.Measure;
import org.jspecify.annotations.Nullable;

/** One breast in {@code result.json}. */
public record StoredBreast(
        String side, @JsonAnyGetter @JsonAnySetter Map<String, @Nullable Object> measures) {
    static StoredBreast of(BreastTissue breast) {
        return new StoredBreast(breast.side().label(), Measure.storedIn("", BreastMeasures.ALL, breast));
    }

    public @Nullable Object value(Measure<BreastTissue> measure) {
        return measures.get(measure.key());
    }
}
