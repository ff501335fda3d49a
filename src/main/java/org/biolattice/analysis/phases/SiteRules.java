package org.biolattice.analysis.phases;

import java.util.List;
import java.util.regex.Pattern;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.jspecify.annotations.Nullable;

/**
 * What a site knows about its own series. Patterns are searched for in the series description.
 *
 * @param include if given, only matching series are considered, and they are trusted to be dynamic T1
 * @param pre marks the pre-contrast series
 * @param seriesNumbers if given, exactly these series are the run, in this order
 * @param assumeBreast for data whose headers do not name the body part
 */
public record SiteRules(
        @Nullable Pattern include,
        @Nullable Pattern exclude,
        @Nullable Pattern pre,
        List<Integer> seriesNumbers,
        boolean assumeBreast) {
    public static final SiteRules NONE = new SiteRules(null, null, null, List.of(), false);

    public SiteRules {
        seriesNumbers = List.copyOf(seriesNumbers);
    }

    public static boolean finds(@Nullable Pattern pattern, DataSet series) {
        return pattern != null
                && pattern.matcher(series.text(Tag.SERIES_DESCRIPTION)).find();
    }

    boolean vouchesFor(DataSet series) {
        return seriesNumbers.contains(series.integer(Tag.SERIES_NUMBER, Integer.MIN_VALUE)) || finds(include, series);
    }
}
