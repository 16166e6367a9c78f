package dev.guarded;

import java.util.Optional;

/** The application's guards, for code that cannot carry {@link Guarded}. Inject it as a bean. */
public interface Guards {

    /**
     * Returns the guard with this name, which shares its policy and state with methods of the same guard. A name that
     * is not configured gets the defaults.
     *
     * @throws IllegalArgumentException if the name has no letter or digit
     */
    Guard get(String name);

    /**
     * Reports an error, unless it was reported already, and returns its error id. An exception without a stack trace
     * counts each time that it is passed here, since one instance may stand for many failures.
     */
    String report(Throwable error);

    /** Returns the innermost guarded attempt that this code runs in. A fallback is not an attempt. */
    default Optional<Attempt> currentAttempt() {
        return Optional.empty();
    }
}
