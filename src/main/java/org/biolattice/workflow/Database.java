package org.biolattice.workflow;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.biolattice.dicom.Causes;

/** Transactions on the node's database. */
@Singleton
class Database {
    private static final int TEXT_LENGTH = 1000;

    private final EntityManager entities;
    private final DataSource dataSource;

    Database(EntityManager entities, DataSource dataSource) {
        this.entities = entities;
        this.dataSource = dataSource;
    }

    static String clipped(String text) {
        return text.substring(0, Math.min(TEXT_LENGTH, text.length()));
    }

    <T> T read(Function<EntityManager, T> query) {
        return QuarkusTransaction.requiringNew().call(() -> query.apply(entities));
    }

    /** Writers take turns, so two associations that bring the same new study cannot both insert it. */
    synchronized <T> T update(Function<EntityManager, T> change) {
        return read(change);
    }

    void write(Consumer<EntityManager> change) {
        update(manager -> {
            change.accept(manager);
            return true;
        });
    }

    /** H2 commits to memory and writes later; this puts all that is committed on the disk. */
    void sync() throws IOException {
        try (Connection connection = dataSource.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CHECKPOINT SYNC");
        } catch (SQLException e) {
            throw new IOException("the database cannot be written: " + Causes.describe(e), e);
        }
    }
}
