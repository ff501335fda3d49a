package org.biolattice.workflow.state;

import static java.util.Objects.requireNonNull;

import jakarta.inject.Singleton;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.biolattice.archive.StudyIndex;
import org.biolattice.text.Causes;
import org.biolattice.workflow.setup.NodeSettings;
import org.jspecify.annotations.Nullable;

/** Transactions on the node's database: H2 in the data folder, or PostgreSQL. */
@Singleton
public class Database {
    /** Set to false, it has the node start while PostgreSQL is away. */
    public static final String MIGRATE_AT_START = "quarkus.flyway.postgres.migrate-at-start";

    private static final int TEXT_LENGTH = 1000;

    private final Transactions transactions;
    private final boolean shared;
    private volatile boolean open;
    private volatile @Nullable Thread opener;

    Database(Transactions transactions, NodeSettings settings) {
        this.transactions = transactions;
        shared = settings.operations().shared();
        open = transactions.isMigrated();
    }

    public interface Preparation {
        void run() throws IOException;
    }

    /** False from a start without the database until {@link #open} succeeds. */
    public boolean isOpen() {
        return open;
    }

    /** Migrates it, and lets nobody else use it before the preparation has passed. */
    public void open(Preparation preparation) throws IOException {
        transactions.migrate();
        opener = Thread.currentThread();
        try {
            preparation.run();
            open = true;
        } finally {
            opener = null;
        }
    }

    public static String clipped(String text) {
        return StudyIndex.storable(text.substring(0, Math.min(TEXT_LENGTH, text.length())));
    }

    DataSource dataSource() {
        return transactions.dataSource();
    }

    public <T> T read(Function<EntityManager, T> query) {
        if (!open && !Thread.currentThread().equals(opener)) {
            throw new PersistenceException("the database has been away since this process started");
        }
        return transactions.run(query);
    }

    /** Writers take turns, across all processes, so two that bring the same new study cannot both insert it. */
    public <T> T update(Function<EntityManager, T> change) {
        if (shared) {
            return read(manager -> {
                // A process that hangs in its turn must not hold up the others for ever.
                manager.createNativeQuery(
                                "select set_config('idle_in_transaction_session_timeout', '60s', true), 1 from pg_advisory_xact_lock(hashtext('biolattice ' || current_schema()))")
                        .getSingleResult();
                return change.apply(manager);
            });
        }
        synchronized (this) {
            return read(change);
        }
    }

    /** Changes rows, and files that must change with them. */
    public interface Change<T> {
        T apply(EntityManager entities) throws IOException;
    }

    public <T> T change(Change<T> change) throws IOException {
        try {
            return update(manager -> {
                try {
                    return change.apply(manager);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }

    public void write(Consumer<EntityManager> change) {
        update(manager -> {
            change.accept(manager);
            return true;
        });
    }

    /** H2 commits to memory and writes later; this puts all that is committed on the disk. */
    public void sync() throws IOException {
        if (shared) {
            return;
        }
        try (Connection connection = dataSource().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CHECKPOINT SYNC");
        } catch (SQLException e) {
            throw new IOException("the database cannot be written: " + Causes.describe(e), e);
        }
    }
}
