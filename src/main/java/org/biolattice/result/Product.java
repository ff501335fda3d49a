package org.biolattice.result;

import java.util.Objects;

/** This build of the program. */
public final class Product {
    /** From the jar's manifest. */
    public static final String VERSION =
            Objects.requireNonNullElse(Product.class.getPackage().getImplementationVersion(), "development");

    private Product() {}
}
