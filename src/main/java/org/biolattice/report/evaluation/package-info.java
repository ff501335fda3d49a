/** A model's figures as text, JSON and a page with plots. */
@NullMarked
package org.biolattice.report.evaluation;

import org.jspecify.annotations.NullMarked;
