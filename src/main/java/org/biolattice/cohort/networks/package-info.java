/** Training the networks that outline anatomy and lesions. */
@NullMarked
package org.biolattice.cohort.networks;

import org.jspecify.annotations.NullMarked;
