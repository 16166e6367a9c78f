package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A released replica writes to Redis and stops. A current one then finds only what is stored there. */
class RedisTest {

    private static final int LIMIT = 10;
    private static final int USED = 4;
    private static final int USED_BY_TENANT = 7;
    private static final int WARM_UP_CALLS = 30;

    @AutoClose
    private static Redis redis;

    @AutoClose
    private static Replica current;

    @BeforeAll
    static void handOver() throws IOException {
        redis = new Redis();
        try (Replica released = join(Build.RELEASED)) {
            assertThat(passed(released, "/healthy/Partner-Api", USED)).isEqualTo(USED);
            assertThat(passed(released, "/tenant/acme", USED_BY_TENANT)).isEqualTo(USED_BY_TENANT);
            for (String guard : List.of("Card-Payments", "stock", "mended")) {
                released.text("/healthy/" + guard);
            }
            released.order("Card-Payments", Map.of("action", "open"));
            released.order("stock", Map.of("action", "set", "property", "retry.max-attempts", "value", "5"));
            released.order("mended", Map.of("action", "open"));
            released.order("mended", Map.of("action", "set", "property", "timeout", "value", "42s"));
            released.order("mended", Map.of("action", "reset"));
            released.awaitFleet();
        }
        current = join(Build.CURRENT);
    }

    @Test
    void aBreakerThatWasForcedOpenStaysOpen() {
        await().untilAsserted(() -> assertThat(current.text("/healthy/Card-Payments"))
                .as("A call to the guard that was opened")
                .isEqualTo("CIRCUIT_OPEN"));
    }

    @Test
    void aLiveChangeStands() {
        await().untilAsserted(() -> assertThat(current.policyOf("stock")
                        .at("/retry.max-attempts/value")
                        .asText())
                .as("The retry.max-attempts that was set")
                .isEqualTo("5"));
        assertThat(current.text("/recovered/stock")).as("Attempts").isEqualTo("5");
    }

    @Test
    void aBreakerThatWasResetStaysClosed() {
        await().untilAsserted(() -> assertThat(
                        current.policyOf("mended").at("/timeout/value").asText())
                .as("The timeout that was set")
                .isEqualTo("42s"));
        assertThat(current.text("/healthy/mended"))
                .as("A call to the guard that was reset")
                .isEqualTo("passed");
    }

    @Test
    void onlyTheRestOfASharedLimitIsLeft() {
        assertThat(passed(current, "/healthy/Partner-Api", LIMIT + 1))
                .as("Calls left of the shared limit")
                .isEqualTo(LIMIT - USED);
    }

    @Test
    void onlyTheRestOfAKeysLimitIsLeft() {
        assertThat(passed(current, "/tenant/acme", LIMIT + 1))
                .as("Calls left of a used key's limit")
                .isEqualTo(LIMIT - USED_BY_TENANT);
        assertThat(passed(current, "/tenant/other", LIMIT + 1))
                .as("Calls left of an unused key's limit")
                .isEqualTo(LIMIT);
    }

    private static Replica join(Build build) throws IOException {
        List<String> properties = new ArrayList<>(redis.fleet());
        Map.of("partner-api", LIMIT, "tenants", LIMIT, "warm-up", 2 * WARM_UP_CALLS)
                .forEach((guard, limit) -> {
                    String prefix = "guarded.guards." + guard + ".rate-limit.";
                    properties.addAll(
                            List.of(prefix + "limit=" + limit, prefix + "period=365d", prefix + "shared=true"));
                });
        Replica replica = new Replica(build, properties);
        // A cold JVM can miss the time limit for Redis, and would then count calls by itself.
        replica.awaitFleet();
        passed(replica, "/healthy/warm-up", WARM_UP_CALLS);
        replica.awaitFleet();
        return replica;
    }

    private static long passed(Replica replica, String path, int calls) {
        return Stream.generate(() -> replica.text(path))
                .limit(calls)
                .filter("passed"::equals)
                .count();
    }
}
