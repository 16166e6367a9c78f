package dev.guarded.core.classify;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.Category;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransactionRollbackException;
import java.sql.SQLTransientConnectionException;
import org.jspecify.annotations.Nullable;

/** JDBC's exceptions, by SQLState where it is telling and else by class. */
final class SqlRules implements Rule {

    @Override
    public @Nullable Finding inspect(Throwable link) {
        if (!(link instanceof SQLException error)) {
            return null;
        }
        if (isPoolTimeout(error)) {
            return Finding.unsent(Category.NETWORK);
        }
        Finding byState = byState(requireNonNullElse(error.getSQLState(), ""));
        return byState != null ? byState : byClass(error);
    }

    /** Hikari's timeout carries the state of some earlier failure, so it is known by where it was thrown. */
    private static boolean isPoolTimeout(SQLException error) {
        if (!(error instanceof SQLTransientConnectionException)) {
            return false;
        }
        StackTraceElement[] frames = error.getStackTrace();
        return frames.length > 0 && frames[0].getClassName().startsWith("com.zaxxer.hikari.");
    }

    private static @Nullable Finding byState(String state) {
        return switch (state) {
            case "08001", "08004", "53300", "57P03" -> Finding.unsent(Category.NETWORK);
            case "57P01", "57P02" -> Finding.certain(Category.NETWORK);
            case "40001", "40P01", "55P03" -> Finding.certain(Category.CONFLICT);
            case "57014" -> Finding.certain(Category.TIMEOUT);
            // Its class means "rolled back", but this statement may have completed.
            case "40003" -> Finding.certain(Category.UNKNOWN);
            default -> state.length() == 5 ? byStateClass(state.substring(0, 2)) : null;
        };
    }

    private static @Nullable Finding byStateClass(String stateClass) {
        return switch (stateClass) {
            case "08" -> Finding.certain(Category.NETWORK);
            case "22", "23" -> Finding.certain(Category.CLIENT);
            case "28" -> Finding.certain(Category.PERMISSION);
            case "42" -> Finding.certain(Category.BUG);
            default -> null;
        };
    }

    private static @Nullable Finding byClass(SQLException error) {
        if (error instanceof SQLTimeoutException) {
            return Finding.certain(Category.TIMEOUT);
        }
        if (error instanceof SQLTransactionRollbackException) {
            return Finding.certain(Category.CONFLICT);
        }
        if (error instanceof SQLIntegrityConstraintViolationException) {
            return Finding.certain(Category.CLIENT);
        }
        boolean connection = error instanceof SQLTransientConnectionException
                || error instanceof SQLNonTransientConnectionException
                || error instanceof SQLRecoverableException;
        return connection ? Finding.likely(Category.NETWORK) : null;
    }
}
