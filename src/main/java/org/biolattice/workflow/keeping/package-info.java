/** Keeps files and index in step. Only this package deletes a study. */
@NullMarked
package org.biolattice.workflow.keeping;

import org.jspecify.annotations.NullMarked;
