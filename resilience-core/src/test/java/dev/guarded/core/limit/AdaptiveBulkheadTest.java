package dev.guarded.core.limit;

import static dev.guarded.core.fixture.Policies.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.fixture.Policies;
import dev.guarded.core.fixture.VirtualTime;
import dev.guarded.core.limit.Limit.Answer;
import dev.guarded.core.limit.Limit.Permit;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.Nanos;
import org.junit.jupiter.api.Test;

/** The places and their queue. {@code AdaptiveLimitTest} shows how their number moves. */
class AdaptiveBulkheadTest {

    private final VirtualTime time = new VirtualTime();
    private final AdaptiveBulkhead bulkhead = new AdaptiveBulkhead(time);

    @Test
    void itLimitsNothingUntilItIsSwitchedOn() {
        assertThat(configure(new Policy.Bulkhead(1, false, 0))).isFalse();

        assertThat(acquire()).isSameAs(Permit.NONE);
        assertThat(bulkhead.adaptiveLimit()).isEmpty();
        assertThat(bulkhead.saturation()).isNull();
        assertThat(bulkhead.inUse()).isFalse();
    }

    @Test
    void aFullOneRefusesAllButACallFromInside() {
        assertThat(configure(new Policy.Bulkhead(1, true, 0))).isTrue();
        assertThat(bulkhead.saturation()).isNull();
        Permit only = (Permit) acquire();

        assertThat(acquire()).isEqualTo(new Limit.Refusal(Reason.BULKHEAD_FULL, null));
        assertThat(bulkhead.acquire(Limit.Demand.of(Nanos.NEVER, false, true))).isSameAs(Permit.NONE);
        assertThat(bulkhead.saturation()).isEqualTo(Reason.BULKHEAD_FULL);
        assertThat(bulkhead.adaptiveLimit()).hasValue(1);
        assertThat(bulkhead.inUse()).isTrue();

        only.release(Health.WORKING, 1);
        assertThat(bulkhead.inUse()).isFalse();
    }

    @Test
    void aStreamGivesItsPlaceBackOnceWithItsFirstElement() {
        configure(new Policy.Bulkhead(1, true, SECOND));
        Permit stream = (Permit) acquire();
        Limit.Wait waiting = (Limit.Wait) acquire();
        assertThat(waiting.nanos()).isEqualTo(SECOND);

        stream.answered(1);
        assertThat(waiting.signal()).isDone();
        stream.release(Health.WORKING, 2);

        assertThat(acquire()).isInstanceOf(Limit.Wait.class);
    }

    @Test
    void aResetAHigherCeilingAndSwitchingItOffEachServeTheQueue() {
        configure(new Policy.Bulkhead(1, true, SECOND));
        acquire();
        Limit.Wait first = (Limit.Wait) acquire();
        Limit.Wait second = (Limit.Wait) acquire();
        Limit.Wait third = (Limit.Wait) acquire();

        bulkhead.reset();
        assertThat(first.signal()).isDone();
        assertThat(second.signal()).isNotDone();

        configure(new Policy.Bulkhead(2, true, SECOND));
        assertThat(second.signal()).isDone();
        assertThat(third.signal()).isNotDone();

        configure(null);
        assertThat(third.next().get()).isSameAs(Permit.NONE);
    }

    private boolean configure(Policy.Bulkhead settings) {
        boolean limiting = bulkhead.configure(Policies.with(policy -> policy.bulkhead = settings));
        time.settle();
        return limiting;
    }

    private Answer acquire() {
        return bulkhead.acquire(Limit.Demand.of(Nanos.NEVER, false, false));
    }
}
