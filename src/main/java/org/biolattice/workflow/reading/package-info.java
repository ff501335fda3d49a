/** What a reader does with a study: looks through it, corrects it, marks it as reviewed, and exports it. */
@NullMarked
package org.biolattice.workflow.reading;

import org.jspecify.annotations.NullMarked;
