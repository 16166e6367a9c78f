package dev.guarded.core.breaker;

import dev.guarded.CallTimeoutException;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.classify.Verdict.Health;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import java.util.concurrent.TimeoutException;

/** The exceptions that an adopted breaker records or ignores. They hold for a guard as for the breaker's other users. */
public final class ExceptionLists {

    private static final CircuitBreakerConfig PLAIN = CircuitBreakerConfig.ofDefaults();

    private ExceptionLists() {}

    /** The lists are private, but a configuration without any keeps the default predicates. */
    public static boolean areIn(CircuitBreakerConfig config) {
        return hasRecordList(config)
                || !config.getIgnoreExceptionPredicate().equals(PLAIN.getIgnoreExceptionPredicate());
    }

    /** Returns an error in the form for which the lists were written. */
    static Throwable asListed(Throwable error) {
        return error instanceof CallTimeoutException ? new TimeoutException(error.getMessage()) : Causes.unwrap(error);
    }

    /** Returns how an error counts. Where the lists are silent, the guard's own verdict stands. */
    static Health judge(CircuitBreakerConfig config, Throwable error, Health own) {
        if (config.getIgnoreExceptionPredicate().test(error)) {
            return Health.NOT_KNOWN;
        }
        if (!hasRecordList(config)) {
            return own;
        }
        return config.getRecordExceptionPredicate().test(error) ? Health.FAILING : Health.WORKING;
    }

    private static boolean hasRecordList(CircuitBreakerConfig config) {
        return !config.getRecordExceptionPredicate().equals(PLAIN.getRecordExceptionPredicate());
    }
}
