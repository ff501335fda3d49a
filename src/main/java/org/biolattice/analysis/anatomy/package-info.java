/** Tells the parts of the body apart: skin, breasts, gland, chest wall and the organs behind it. */
@NullMarked
package org.biolattice.analysis.anatomy;

import org.jspecify.annotations.NullMarked;
