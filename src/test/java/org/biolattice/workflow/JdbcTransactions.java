package org.biolattice.workflow;

import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import javax.sql.DataSource;
import org.biolattice.archive.InstanceEntry;
import org.biolattice.archive.SeriesEntry;
import org.biolattice.archive.StudyEntry;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.Revision;
import org.biolattice.workflow.state.StudyProgress;
import org.biolattice.workflow.state.Transactions;
import org.flywaydb.core.Flyway;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.Transaction;
import org.hibernate.boot.model.naming.PhysicalNamingStrategySnakeCaseImpl;
import org.hibernate.cfg.Configuration;

/** The node's database without Quarkus: the same migrations and entities, on plain JDBC transactions. */
final class JdbcTransactions implements Transactions, AutoCloseable {
    private final String url;
    private final String user;
    private final SessionFactory sessions;
    private final Queue<Connection> idle = new ConcurrentLinkedQueue<>();

    @SuppressWarnings("ThreadLocalUsage") // Each database has its own transactions.
    private final ThreadLocal<Connection> current = new ThreadLocal<>();

    private final DataSource source = proxy(
            DataSource.class, (self, method, arguments) -> method.getName().equals("getConnection") ? lend() : null);

    JdbcTransactions(String url, String user) {
        this.url = url;
        this.user = user;
        Flyway.configure().dataSource(url, user, "").load().migrate();
        var configuration = new Configuration()
                .setPhysicalNamingStrategy(new PhysicalNamingStrategySnakeCaseImpl())
                .setProperty("hibernate.jdbc.batch_size", 100);
        configuration.getProperties().put("hibernate.connection.datasource", source);
        sessions = configuration
                .addAnnotatedClasses(
                        StudyEntry.class,
                        SeriesEntry.class,
                        InstanceEntry.class,
                        StudyProgress.class,
                        Revision.class,
                        Delivery.class)
                .buildSessionFactory();
    }

    @Override
    public <T> T run(Function<EntityManager, T> work) {
        Connection outer = current.get();
        current.remove();
        try (Connection connection = lend();
                Session session = sessions.withOptions().connection(connection).openSession()) {
            current.set(connection);
            Transaction transaction = session.beginTransaction();
            try {
                T outcome = work.apply(session);
                transaction.commit();
                return outcome;
            } finally {
                if (transaction.isActive()) {
                    transaction.rollback();
                }
                connection.setAutoCommit(true);
            }
        } catch (SQLException e) {
            throw new PersistenceException(e);
        } finally {
            current.set(outer);
        }
    }

    @Override
    public DataSource dataSource() {
        return source;
    }

    @Override
    public void close() throws SQLException {
        sessions.close();
        for (Connection connection : idle) {
            connection.close();
        }
    }

    /** Within a transaction, its own connection, which the borrower cannot end. Otherwise one that closing returns to the pool. */
    private Connection lend() throws SQLException {
        Connection joined = current.get();
        Connection pooled = joined != null ? joined : idle.poll();
        Connection connection = pooled != null ? pooled : DriverManager.getConnection(url, user, "");
        return proxy(Connection.class, (self, method, arguments) -> {
            if (method.getName().equals("close")) {
                return joined == null ? idle.add(connection) : null;
            }
            try {
                return joined != null && method.getName().equals("commit")
                        ? null
                        : method.invoke(connection, arguments);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        });
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(
                Proxy.newProxyInstance(JdbcTransactions.class.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
