package dev.guarded.core.event;

import java.util.OptionalInt;

/** What a guard is doing at this moment. Asking costs far more than a call does. */
public interface GuardLoad {

    /** Returns the attempts whose work has not ended, abandoned ones included. */
    int active();

    /** Returns the nanoseconds for which the oldest of them has waited for an answer, or zero. */
    long oldestAge();

    /** Returns the adaptive limit, if it is on. With keys it is the lowest. */
    OptionalInt limit();
}
