package org.biolattice.workflow.state;

import io.quarkus.agroal.DataSource.DataSourceLiteral;
import io.quarkus.flyway.FlywayDataSource;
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
import org.eclipse.microprofile.config.ConfigProvider;
import org.flywaydb.core.Flyway;

/** Quarkus fixes a dialect at build time, so each database has a persistence unit of its own and only one is active. */
@Singleton
class QuarkusTransactions implements Transactions {
    private static final String POSTGRES = "postgres";

    private final EntityManager entities;
    private final DataSource dataSource;
    private final Instance<Flyway> migrations;

    QuarkusTransactions(
            @Any Instance<EntityManager> units,
            @Any Instance<DataSource> sources,
            @Any Instance<Flyway> migrations,
            NodeSettings settings) {
        this.migrations = migrations;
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

    @Override
    public boolean isMigrated() {
        return ConfigProvider.getConfig().getValue(Database.MIGRATE_AT_START, Boolean.class);
    }

    @Override
    public void migrate() {
        migrations
                .select(FlywayDataSource.FlywayDataSourceLiteral.of(POSTGRES))
                .get()
                .migrate();
    }
}
