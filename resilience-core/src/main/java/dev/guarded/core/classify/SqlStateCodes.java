package dev.guarded.core.classify;

import static dev.guarded.core.classify.RuleMatch.certain;
import static dev.guarded.core.classify.RuleMatch.likely;
import static dev.guarded.core.classify.RuleMatch.permanent;

import dev.guarded.Category;
import org.jspecify.annotations.Nullable;

/** The SQLStates of the SQL standard, of PostgreSQL's {@code errcodes.txt} and of H2's {@code ErrorCode}. */
final class SqlStateCodes {

    private SqlStateCodes() {}

    static @Nullable RuleMatch match(String state, String message) {
        return switch (state) {
            // No connection left, shutdown, crash, starting up, idle session ended; H2's broken connection
            case "53300", "57P01", "57P02", "57P03", "57P05", "90067" -> certain(Category.NETWORK);
            // Lock not granted, object in use; H2's concurrent update
            case "55P03", "55006", "90131" -> certain(Category.CONFLICT);
            // The time limits of a statement, an idle transaction and a whole transaction
            case "57014", "25P03", "25P04" -> certain(Category.TIMEOUT);
            // No privilege; H2's two
            case "42501", "90040", "90096" -> certain(Category.PERMISSION);
            // A deferred constraint, a value over a limit, RAISE, no row for SELECT INTO STRICT
            case "40002", "54000", "P0001", "P0002" -> certain(Category.CLIENT);
            // A standby after a failover. PostgreSQL says the same of a write in a transaction declared read-only.
            case "25006" -> certain(Category.UNAVAILABLE);
            // Corrupt data or index
            case "XX001", "XX002" -> permanent(Category.UNAVAILABLE);
            // Its class means "rolled back", but this statement may have completed.
            case "40003" -> certain(Category.UNKNOWN);
            // PostgreSQL's driver also rejects a connection itself, when it has no password to give.
            case "08004" -> message.contains("authentication") ? certain(Category.PERMISSION) : byClass("08");
            // An object in the wrong state, which may be a database that is closed for maintenance
            case "55000" -> certain(message.contains("accepting connections") ? Category.UNAVAILABLE : Category.BUG);
            // MariaDB's driver has reconnected, and the transaction is lost.
            case "25S03" -> certain(Category.NETWORK);
            // Connector/J's illegal argument
            case "S1009" -> likely(Category.BUG);
            default -> state.length() == 5 ? byClass(state.substring(0, 2)) : null;
        };
    }

    private static @Nullable RuleMatch byClass(String stateClass) {
        return switch (stateClass) {
            // Drivers wrap whatever broke the connection in this class, such as a read timeout.
            case "08" -> likely(Category.NETWORK);
            // Bad data, a constraint, a view's check option, SIGNAL
            case "22", "23", "44", "45" -> certain(Category.CLIENT);
            case "28" -> certain(Category.PERMISSION);
            case "40" -> certain(Category.CONFLICT);
            // Out of resources, operator intervention, system error, internal error
            case "53", "57", "58", "XX" -> certain(Category.UNAVAILABLE);
            // Parameters, unsupported feature, cardinality, database, schema, syntax, too complex, PL/pgSQL
            case "07", "0A", "21", "3D", "3F", "42", "54", "P0" -> certain(Category.BUG);
            // A cursor, transaction, savepoint or object in the wrong state
            case "24", "25", "2D", "34", "3B", "55" -> certain(Category.BUG);
            default -> null;
        };
    }
}
