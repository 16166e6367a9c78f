package dev.guarded.core.engine;

import dev.guarded.core.classify.InjectedFailureException;
import dev.guarded.core.policy.Policy;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Injects an operator's or a test's failures and latency into an attempt, inside its time limit and before its work. */
final class Chaos {

    private Chaos() {}

    static Step before(Attempt attempt, Policy.@Nullable Chaos chaos) {
        Throwable scripted = attempt.call.engine().testHooks().nextFailure(attempt.call.guard.name());
        if (scripted != null || chaos == null) {
            return scripted == null ? attempt : attempt.threw(scripted);
        }
        long limit = attempt.limit();
        Supplier<Step> next = chaos.latency() >= limit ? () -> timeOut(attempt) : () -> roll(attempt, chaos);
        return chaos.latency() == 0 ? next.get() : attempt.delayed(Math.min(chaos.latency(), limit), next);
    }

    private static Step timeOut(Attempt attempt) {
        attempt.ended();
        return attempt.timedOut();
    }

    private static Step roll(Attempt attempt, Policy.Chaos chaos) {
        boolean fails = attempt.call.engine().random().getAsDouble() * 100 < chaos.failureRate();
        return fails ? attempt.threw(new InjectedFailureException()) : attempt;
    }
}
