package org.biolattice.cli.node;

import org.biolattice.workflow.StudySearch;
import picocli.CommandLine.Option;

/** Which of a running node's studies a command is about. */
final class MatchOptions {

    @Option(
            names = "--match",
            paramLabel = "WORDS",
            description = "Only the studies that the list's search finds for these words, dates and ranges.")
    private String words = "";

    @Option(names = "--reviewed", description = "Only those that are marked as reviewed.")
    private boolean reviewed;

    boolean isGiven() {
        return !words.isBlank() || reviewed;
    }

    StudySearch search() {
        return new StudySearch(words, null, reviewed ? true : null, null, null, StudySearch.Sorting.PATIENT);
    }
}
