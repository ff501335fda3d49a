/** Analysing a quiet study, and storing its revisions. */
@NullMarked
package org.biolattice.workflow.analysing;

import org.jspecify.annotations.NullMarked;
