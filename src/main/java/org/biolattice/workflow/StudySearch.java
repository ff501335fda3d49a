package org.biolattice.workflow;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.archive.StudyIndex;
import org.biolattice.text.Folding;
import org.biolattice.text.Labelled;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/**
 * Which studies to list, and in what order.
 *
 * @param text words in any order. Each is a part of what a row shows, a date, a range of dates, or a whole study UID
 * @param reviewed false takes the studies that have findings to review
 * @param warned whether its latest result has a warning
 */
public record StudySearch(
        String text,
        @Nullable StudyState state,
        @Nullable Boolean reviewed,
        @Nullable Boolean warned,
        @Nullable Attention attention,
        Sorting order) {
    static final String TABLES = " from StudyEntry s join StudyProgress p on p.studyId = s.id ";
    static final String REVIEWED = "(p.reviewedFindings <> '' and p.reviewedFindings = p.findingsKey)";

    private static final int MAX_WORDS = 20;
    private static final String DATE = "[12]\\d{3}(?:-\\d\\d){0,2}|[12]\\d{7}";

    /** With two dots, where either end may be open; or as DICOM writes one. */
    private static final Pattern RANGE = Pattern.compile("(" + DATE + ")?\\.\\.(" + DATE + ")?");

    private static final Pattern DICOM_RANGE = Pattern.compile("([12]\\d{7})-([12]\\d{7})");

    public enum Sorting implements Labelled {
        RECEIVED("p.receivedAt desc"),
        PATIENT("s.patientId, s.studyDate, s.studyTime"),
        DATE("s.studyDate desc, s.studyTime desc"),
        VOLUME("p.indexVolumeMl desc nulls last"),
        SCORE("p.indexScore desc nulls last");

        private final String columns;

        Sorting(String columns) {
            this.columns = columns;
        }
    }

    /** Why a study needs somebody. */
    public enum Attention implements Labelled {
        /** A result of its latest revision was refused, given up, or could not be sent so far. */
        UNDELIVERED(
                "p.studyId in (select r.studyId from Delivery d join Revision r on r.id = d.revisionId join StudyProgress l on l.studyId = r.studyId and l.revision = r.number where "
                        + Delivery.IN_TROUBLE + ")"),
        /** It has no findings, because it was refused or its analysis broke down. */
        FAILED("p.state in (FAILED, REFUSED)"),
        /** Its result has a warning, and nobody has reviewed it. */
        DOUBTFUL("p.state = ANALYSED and p.warnings <> '' and not " + REVIEWED);

        final String condition;

        Attention(String condition) {
            this.condition = condition;
        }
    }

    public StudySearch {
        if (wordsOf(text).size() > MAX_WORDS) {
            throw new IllegalArgumentException("a search takes at most " + MAX_WORDS + " words");
        }
    }

    public static StudySearch of(Attention attention) {
        return new StudySearch("", null, null, null, attention, Sorting.RECEIVED);
    }

    /** Each row is a study and its progress. */
    TypedQuery<Object[]> rows(EntityManager entities) {
        return query(entities, "s, p", " order by " + order.columns + ", s.id", Object[].class);
    }

    long count(EntityManager entities) {
        return query(entities, "count(*)", "", Long.class).getSingleResult();
    }

    private <T> TypedQuery<T> query(EntityManager entities, String selected, String ordering, Class<T> type) {
        List<Object> values = new ArrayList<>();
        Function<Object, String> parameter = value -> {
            values.add(value);
            return "?" + values.size();
        };
        var conditions = new StringJoiner(" and ", "where ", "").setEmptyValue("");
        wordsOf(text).forEach(word -> conditions.add(conditionOn(word, parameter)));
        if (state != null) {
            conditions.add("p.state = " + parameter.apply(state));
        }
        if (reviewed != null) {
            conditions.add(reviewed ? REVIEWED : "p.findingsKey <> '' and not " + REVIEWED);
        }
        if (warned != null) {
            conditions.add(warned ? "p.warnings <> ''" : "p.warnings = ''");
        }
        if (attention != null) {
            conditions.add(attention.condition);
        }
        TypedQuery<T> query = entities.createQuery("select " + selected + TABLES + conditions + ordering, type);
        for (int i = 0; i < values.size(); i++) {
            query.setParameter(i + 1, values.get(i));
        }
        return query;
    }

    /** A word that looks like a date or a UID may also be a patient's ID, so it is looked for as text too. */
    private static String conditionOn(String word, Function<Object, String> parameter) {
        var either = new StringJoiner(" or ", "(", ")");
        either.add("locate(" + parameter.apply(Folding.folded(word)) + ", s.searchText) > 0");
        Matcher range = (word.contains("..") ? RANGE : DICOM_RANGE).matcher(word);
        if (range.matches()) {
            either.add("s.studyDate between " + parameter.apply(padded(range.group(1), "0")) + " and "
                    + parameter.apply(padded(range.group(2), "9")));
        } else if (word.matches("[12]\\d{7}")) {
            either.add("s.studyDate = " + parameter.apply(word));
        } else if (word.contains(".")) {
            either.add("s.studyInstanceUid = " + parameter.apply(word));
        }
        return either.toString();
    }

    /** The first or the last DICOM date that a year, a month or a day could be. */
    private static String padded(@Nullable String date, String digit) {
        return (Objects.toString(date, "").replace("-", "") + digit.repeat(8)).substring(0, 8);
    }

    private static List<String> wordsOf(String text) {
        return Pattern.compile("[\\s\\p{Z},^]+")
                .splitAsStream(StudyIndex.storable(text))
                .filter(word -> !word.isEmpty())
                .toList();
    }
}
