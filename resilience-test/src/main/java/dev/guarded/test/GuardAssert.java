package dev.guarded.test;

import dev.guarded.ErrorReport;
import dev.guarded.GuardState;
import dev.guarded.Outcome;
import dev.guarded.core.event.GuardEvent;
import org.assertj.core.api.AbstractAssert;
import org.assertj.core.api.Assertions;
import org.assertj.core.api.ListAssert;

/** Assertions on the calls of one guard that have ended in this test. */
public final class GuardAssert extends AbstractAssert<GuardAssert, GuardTester> {

    GuardAssert(GuardTester actual) {
        super(actual, GuardAssert.class);
    }

    /** Asserts how many attempts those calls made in all. */
    public GuardAssert hasAttempts(int expected) {
        Assertions.assertThat(actual.recorded.calls().stream()
                        .mapToInt(GuardEvent.CallEnded::attempts)
                        .sum())
                .as("attempts of %s", actual)
                .isEqualTo(expected);
        return this;
    }

    /** Asserts how each of those calls ended, in order. */
    public GuardAssert hasOutcomes(Outcome... expected) {
        Assertions.assertThat(actual.recorded.calls().stream().map(GuardEvent.CallEnded::outcome))
                .as("outcomes of %s", actual)
                .containsExactly(expected);
        return this;
    }

    /** Asserts the state of the circuit breaker. */
    public GuardAssert hasState(GuardState expected) {
        Assertions.assertThat(actual.guard.state()).as("state of %s", actual).isEqualTo(expected);
        return this;
    }

    /** Returns assertions on the reports that have this guard in their path. */
    public ListAssert<ErrorReport> reports() {
        return Assertions.assertThat(actual.reports()).as("reports of %s", actual);
    }
}
