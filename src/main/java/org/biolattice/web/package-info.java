/** The node's pages and JSON API. */
@NullMarked
package org.biolattice.web;

import org.jspecify.annotations.NullMarked;
