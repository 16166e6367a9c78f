package dev.guarded.autoconfigure.classify;

import dev.guarded.Category;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.classify.Rule;
import dev.guarded.core.classify.RuleMatch;
import dev.guarded.core.classify.SqlRules;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionSystemException;

/** Finds the lost connection behind a failed rollback, whose exception replaces the statement's. */
final class FailedRollbacks implements Rule {

    private final Rule sql = new SqlRules();

    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        Throwable replaced = link instanceof TransactionSystemException error ? error.getApplicationException() : null;
        if (replaced == null) {
            return null;
        }
        for (Throwable cause : Causes.of(replaced)) {
            RuleMatch match = sql.inspect(cause);
            if (match != null && endsConnection(match.classification().category())) {
                return match;
            }
        }
        return null;
    }

    /** A pool may also close a connection whose statement timed out. */
    private static boolean endsConnection(Category category) {
        return category == Category.NETWORK || category == Category.TIMEOUT;
    }
}
