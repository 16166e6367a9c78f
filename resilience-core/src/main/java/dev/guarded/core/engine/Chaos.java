package dev.guarded.core.engine;

import dev.guarded.core.classify.InjectedFailureException;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.spi.TestHooks;
import java.util.function.Function;
import java.util.function.Supplier;

/** Injects an operator's or a test's failures and latency into an attempt, inside its time limit and before its work. */
final class Chaos {

    private Chaos() {}

    static boolean isActive(CallInfo call) {
        return call.policy().chaos() != null || !call.engine().testHooks().equals(TestHooks.NONE);
    }

    static Step before(
            CallInfo call,
            Attempt attempt,
            Supplier<Step> work,
            Function<Throwable, Step> fail,
            Supplier<Step> timeOut) {
        Throwable scripted = call.engine().testHooks().nextFailure(call.guard().name());
        Policy.Chaos chaos = call.policy().chaos();
        if (scripted != null || chaos == null) {
            return scripted == null ? work.get() : fail.apply(scripted);
        }
        long limit = attempt.timeLimit(call);
        Supplier<Step> next = chaos.latency() >= limit
                ? timeOut
                : () -> call.engine().random().getAsDouble() * 100 < chaos.failureRate()
                        ? fail.apply(new InjectedFailureException())
                        : work.get();
        return chaos.latency() == 0 ? next.get() : new Step.Wait(Math.min(chaos.latency(), limit), null, next);
    }
}
