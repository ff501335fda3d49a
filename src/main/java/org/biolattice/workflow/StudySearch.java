package org.biolattice.workflow;

import org.biolattice.workflow.state.StudyState;
import org.jspecify.annotations.Nullable;

/** Which studies to list. The text may be any part of a patient's ID or name, or of what names the study. */
public record StudySearch(String text, @Nullable StudyState state) {}
