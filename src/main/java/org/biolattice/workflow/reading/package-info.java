/** What a reader does with a study: looks through it, edits its findings, and marks it as reviewed. */
@NullMarked
package org.biolattice.workflow.reading;

import org.jspecify.annotations.NullMarked;
