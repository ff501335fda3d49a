package org.biolattice.workflow.state;

import io.quarkus.agroal.DataSource.DataSourceLiteral;
import io.quarkus.hibernate.orm.PersistenceUnit.PersistenceUnitLiteral;
import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.util.function.Function;
import javax.sql.DataSource;
import org.biolattice.workflow.setup.NodeSettings;

/** Quarkus fixes a dialect at build time, so each database has a persistence unit of its own and only one is active. */
@Singleton
class QuarkusTransactions implements Transactions {
    private static final String POSTGRES = "postgres";

    private final EntityManager entities;
    private final DataSource dataSource;

    QuarkusTransactions(@Any Instance<EntityManager> units, @Any Instance<DataSource> sources, NodeSettings settings) {
        boolean shared = settings.operations().shared();
        entities = units.select(shared ? new PersistenceUnitLiteral(POSTGRES) : Default.Literal.INSTANCE)
                .get();
        dataSource = sources.select(shared ? new DataSourceLiteral(POSTGRES) : Default.Literal.INSTANCE)
                .get();
    }

    @Override
    public <T> T run(Function<EntityManager, T> work) {
        return QuarkusTransaction.requiringNew().call(() -> work.apply(entities));
    }

    @Override
    public DataSource dataSource() {
        return dataSource;
    }
}
