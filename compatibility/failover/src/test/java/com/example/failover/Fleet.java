package com.example.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.GuardState;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Two replicas, and what must hold for them through any failover. */
final class Fleet implements AutoCloseable {

    /** Enough that some of their buckets are on each master of a cluster. */
    private static final int TENANTS = 20;

    private final Replica first;
    private final Replica second;

    Fleet(Supplier<Replica> replica) {
        first = replica.get();
        second = replica.get();
    }

    static ConditionFactory await() {
        return Awaitility.await()
                .pollInSameThread()
                .pollInterval(Duration.ofMillis(50))
                .atMost(Duration.ofSeconds(60));
    }

    Replica first() {
        return first;
    }

    /** The failover is held back until both replicas have noticed the fault, however long that takes them. */
    void assertSurvives(Runnable fault, Runnable allowFailover, Callable<Boolean> failoverEnded) {
        await().until(this::sharesLimits);

        fault.run();
        await().until(() -> callsGoOn() && first.replicas() == 0 && second.replicas() == 0);
        String guard = "opened-" + UUID.randomUUID();
        first.command("open", guard);
        allowFailover.run();
        await().until(() -> callsGoOn() && failoverEnded.call());

        long ended = System.nanoTime();
        await().atMost(Duration.ofSeconds(10))
                .until(() -> sharesLimits() && second.state(guard) == GuardState.FORCED_OPEN);
        System.out.println("Sharing was back after " + Duration.ofNanos(System.nanoTime() - ended));
        await().untilAsserted(() -> assertThat(List.of(first, second))
                .allSatisfy(replica -> assertThat(replica.alerts()).hasSize(1)));
    }

    /** One replica gets the whole limit and the other nothing, which no local share would allow. */
    boolean sharesLimits() {
        return first.replicas() == 2
                && second.replicas() == 2
                && newTenants().allMatch(tenant -> first.call(tenant) && first.call(tenant) && !second.call(tenant));
    }

    private boolean callsGoOn() {
        assertThat(newTenants()).allMatch(tenant -> first.call(tenant) && second.call(tenant));
        return true;
    }

    private static Stream<String> newTenants() {
        return Stream.generate(() -> UUID.randomUUID().toString()).limit(TENANTS);
    }

    @Override
    public void close() {
        try (second) {
            first.close();
        }
    }
}
