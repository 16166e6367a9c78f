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
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JDBC's exceptions, by SQLState if it is a known one, and else by class. */
public final class SqlRules implements Rule {

    private static final Pattern CLOSED = Pattern.compile("Connection (is|has already been) closed");

    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        if (!(link instanceof SQLException error)) {
            return null;
        }
        if (isPoolTimeout(error)) {
            return RuleMatch.certain(Category.NETWORK);
        }
        RuleMatch byState = byState(requireNonNullElse(error.getSQLState(), ""));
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

    /** Returns what an SQLState means, whichever kind of driver gave it. */
    public static @Nullable RuleMatch byState(String state) {
        return switch (state) {
            case "53300", "57P01", "57P02", "57P03" -> RuleMatch.certain(Category.NETWORK);
            case "40001", "40P01", "55P03" -> RuleMatch.certain(Category.CONFLICT);
            case "57014" -> RuleMatch.certain(Category.TIMEOUT);
            // Its class means "rolled back", but this statement may have completed.
            case "40003" -> RuleMatch.certain(Category.UNKNOWN);
            default -> state.length() == 5 ? byStateClass(state.substring(0, 2)) : null;
        };
    }

    private static @Nullable RuleMatch byStateClass(String stateClass) {
        return switch (stateClass) {
            case "08" -> RuleMatch.certain(Category.NETWORK);
            case "22", "23" -> RuleMatch.certain(Category.CLIENT);
            case "28" -> RuleMatch.certain(Category.PERMISSION);
            case "42" -> RuleMatch.certain(Category.BUG);
            default -> null;
        };
    }

    private static @Nullable RuleMatch byClass(SQLException error) {
        if (error instanceof SQLTimeoutException) {
            return RuleMatch.certain(Category.TIMEOUT);
        }
        if (error instanceof SQLTransactionRollbackException) {
            return RuleMatch.certain(Category.CONFLICT);
        }
        if (error instanceof SQLIntegrityConstraintViolationException) {
            return RuleMatch.certain(Category.CLIENT);
        }
        boolean connection = error instanceof SQLTransientConnectionException
                || error instanceof SQLNonTransientConnectionException
                || error instanceof SQLRecoverableException
                || isClosedByPool(error);
        return connection ? RuleMatch.likely(Category.NETWORK) : null;
    }

    /** A pool closes a broken connection at once. The rollback then fails with no state, and hides the cause. */
    private static boolean isClosedByPool(SQLException error) {
        return error.getSQLState() == null
                && CLOSED.matcher(Causes.messageOf(error)).lookingAt();
    }
}
