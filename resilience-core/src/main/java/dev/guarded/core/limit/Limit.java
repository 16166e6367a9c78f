package dev.guarded.core.limit;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.Nanos;
import dev.guarded.core.time.TimeSource;
import java.time.Duration;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One kind of limit on the attempts of a guard, or of one of its keys. It never blocks: it answers with a wait. */
public interface Limit {

    /** Returns the part of a policy that it depends on. It is configured again only when that changes. */
    @Nullable
    Object settingsIn(Policy policy);

    /** Takes its settings. Permits that are held stay valid. Returns whether it now limits anything. */
    boolean configure(Policy policy);

    /** Asks for one attempt to start. */
    Answer acquire(Demand demand);

    /** Forgets what it has concluded about the backend. */
    default void reset() {}

    /** Returns whether permits are held, so that a key's state must not be forgotten. */
    default boolean inUse() {
        return false;
    }

    /** Returns why it would refuse an attempt now, where only the end of other work can change that. */
    default @Nullable Reason saturation() {
        return null;
    }

    /** Returns how many attempts it now lets run at once, if it finds that out by itself. */
    default OptionalInt adaptiveLimit() {
        return OptionalInt.empty();
    }

    /** Returns for how long an attempt goes on counting against later ones. */
    default long period() {
        return 0;
    }

    /**
     * What a limit needs to know of an attempt.
     *
     * @param deadline the moment by which any wait must end
     * @param timed whether the attempt will be abandoned if it overruns
     * @param reentrant whether a thread that holds this guard's permits is blocked waiting for it
     */
    record Demand(long deadline, boolean timed, boolean reentrant) {

        private static final Demand USUAL = new Demand(Nanos.NEVER, false, false);

        public static Demand of(long deadline, boolean timed, boolean reentrant) {
            return deadline == Nanos.NEVER && !timed && !reentrant ? USUAL : new Demand(deadline, timed, reentrant);
        }

        long timeLeft(TimeSource time) {
            return deadline == Nanos.NEVER ? Nanos.NEVER : Nanos.until(deadline, time.nanoTime());
        }
    }

    /** Yes, no or not yet. */
    sealed interface Answer {}

    /** Permission to run. It is released once, when the work has really ended or will never begin. */
    @FunctionalInterface
    non-sealed interface Permit extends Answer {

        /** Holds nothing. */
        Permit NONE = (health, nanos) -> {};

        /** Gives it back, with what the attempt says about the backend and how long it ran. */
        void release(Health health, long nanos);

        /** Notes that a stream has emitted its first element, after this long. Any thread may call it, at any time. */
        default void answered(long nanos) {}

        /** Notes that nobody waits for the work, which still runs. Returns what to release once it has ended. */
        default Permit abandon() {
            return this;
        }
    }

    /** The attempt must not start. */
    record Refusal(Reason reason, @Nullable Duration retryAfter) implements Answer {}

    /**
     * Wait this long, or until the signal, and then ask {@code next}.
     *
     * @param place released instead of calling {@code next}, if the call is cancelled meanwhile
     */
    record Wait(long nanos, @Nullable CompletableFuture<?> signal, Supplier<Answer> next, Permit place)
            implements Answer {}
}
