package dev.guarded.core.classify;

import static dev.guarded.core.classify.RuleMatch.certain;

import dev.guarded.Category;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The error numbers of MariaDB, MySQL and H2 that say more than their SQLState. Other vendors use the same numbers, so
 * each counts only with the state that it comes with.
 */
public final class SqlVendorCodes {

    private static final int H2_LOCK_TIMEOUT = 50200;
    private static final Pattern READ_ONLY = Pattern.compile("read[-_]only");

    private SqlVendorCodes() {}

    static @Nullable RuleMatch match(String state, int code, String message) {
        return switch (state) {
            case "HY000", "HY001" -> general(code, message);
            case "42000" -> accessRule(code);
            // ER_CONNECTION_KILLED, or else a statement that was interrupted, as at its time limit
            case "70100" -> certain(code == 1927 ? Category.NETWORK : Category.TIMEOUT);
            // ER_NET_PACKET_TOO_LARGE
            case "08S01" -> code == 1153 ? certain(Category.CLIENT) : null;
            // ER_CANT_EXECUTE_IN_READ_ONLY_TRANSACTION, which a read-only server does not give
            case "25006" -> code == 1792 ? certain(Category.BUG) : null;
            case "HYT00" -> code == H2_LOCK_TIMEOUT ? certain(Category.CONFLICT) : null;
            default -> null;
        };
    }

    /** MySQL's R2DBC driver drops the states that it does not know. These are the common errors that had one. */
    public static @Nullable RuleMatch withoutState(int code, String message) {
        return switch (code) {
            // Out of range, truncated, a bad date, division by zero, too long, SIGNAL, numeric overflow
            case 1264, 1265, 1292, 1365, 1406, 1644, 1690 -> certain(Category.CLIENT);
            // The wrong number of values, columns or rows; a write in a read-only transaction
            case 1136, 1222, 1241, 1242, 1792 -> certain(Category.BUG);
            // Shutdown, connection aborted or killed
            case 1053, 1152, 1927 -> certain(Category.NETWORK);
            default -> general(code, message);
        };
    }

    private static @Nullable RuleMatch general(int code, String message) {
        return switch (code) {
            // Row changed since it was read, lock wait timeout, user lock deadlock, NOWAIT
            case 1020, 1205, 3058, 3572 -> certain(Category.CONFLICT);
            // Too many connections, idle session ended
            case 1040, 4031 -> certain(Category.NETWORK);
            // Disk full, out of memory, table full, no thread, statement to be prepared again, read-only mode
            case 1021, 1037, 1041, 1114, 1135, 1615, 1836 -> certain(Category.UNAVAILABLE);
            // A server option forbids the statement. Only read-only passes, with the failover that set it.
            case 1290 -> certain(READ_ONLY.matcher(message).find() ? Category.UNAVAILABLE : Category.PERMISSION);
            // Host blocked or not allowed, password expired, account locked
            case 1129, 1130, 1820, 1862, 3118, 4151 -> certain(Category.PERMISSION);
            // A missing value, an incorrect one, a check constraint
            case 1364, 1366, 3819 -> certain(Category.CLIENT);
            // MySQL's max_execution_time
            case 3024 -> certain(Category.TIMEOUT);
            default -> null;
        };
    }

    private static @Nullable RuleMatch accessRule(int code) {
        return switch (code) {
            // No privilege for a database, table, column, operation or routine
            case 1044, 1142, 1143, 1227, 1370 -> certain(Category.PERMISSION);
            // Over the account's limit of connections or statements
            case 1203, 1226 -> certain(Category.THROTTLED);
            default -> null;
        };
    }
}
