package org.biolattice.workflow.state;

import jakarta.persistence.EntityManager;
import java.util.function.Function;
import javax.sql.DataSource;

/** Where {@link Database} gets its transactions: from Quarkus in the service, and from plain JDBC in the workflow's tests. */
public interface Transactions {
    /** In a transaction of its own, which is rolled back if the work throws. */
    <T> T run(Function<EntityManager, T> work);

    /** Within {@link #run}, its connections join that transaction. */
    DataSource dataSource();

    default boolean isMigrated() {
        return true;
    }

    /** Brings the schema up to date, where that could not be done at the start. */
    default void migrate() {}
}
