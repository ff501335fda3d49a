/** What is found wrong or doubtful in a study or a file, by name. */
@NullMarked
package org.biolattice.checks;

import org.jspecify.annotations.NullMarked;
