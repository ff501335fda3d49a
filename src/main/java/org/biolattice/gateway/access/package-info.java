/** Who may use the HTTP port, and for what. */
@NullMarked
package org.biolattice.gateway.access;

import org.jspecify.annotations.NullMarked;
