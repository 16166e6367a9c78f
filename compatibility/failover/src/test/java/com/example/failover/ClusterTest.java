package com.example.failover;

import static com.example.failover.Fleet.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** The tests share one cluster, and each failover is in another shard. */
@ExtendWith(OutputCaptureExtension.class)
class ClusterTest {

    private static final Cluster CLUSTER = new Cluster();

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        CLUSTER.start(folder);
    }

    @AfterAll
    static void stop() {
        CLUSTER.close();
    }

    @BeforeEach
    void awaitCluster() {
        await().until(CLUSTER::isUp);
    }

    /** The master that is lost is also the only node that the application was told of. */
    @ParameterizedTest(name = "{1}, {0} shards after that of the overrides")
    @CsvSource({"0, KILLED", "1, KILLED", "2, FROZEN"})
    void theFleetSurvivesTheLossOfAnyMaster(int distance, Fault fault, CapturedOutput log) {
        int shard = (CLUSTER.shardOf("guarded:v1:{shop}:orders") + distance) % Cluster.SHARDS;
        Node master = CLUSTER.master(shard);
        try (Fleet fleet = new Fleet(() -> new Replica(
                "spring.data.redis.cluster.nodes=" + master.address(), "spring.data.redis.username=shop"))) {
            RedisClusterClient theirs = (RedisClusterClient)
                    fleet.first().bean(LettuceConnectionFactory.class).getRequiredNativeClient();
            ClientOptions options = theirs.getOptions();
            String masterId = masterId(theirs, shard);

            fleet.assertSurvives(() -> fault.strike(master), () -> CLUSTER.allowFailover(shard), CLUSTER::isUp);

            assertThat(theirs.getOptions()).isSameAs(options);
            assertThat(masterId(theirs, shard))
                    .as("the application's own view of the cluster")
                    .isEqualTo(masterId);
        } finally {
            master.close();
        }
        assertThat(log.getAll()).doesNotContain("S3CRET");
    }

    @Test
    void aWrongPasswordGivesTheServersError(CapturedOutput log) {
        try (Replica replica = new Replica(
                "spring.data.redis.cluster.nodes=" + CLUSTER.master(0).address(),
                "spring.data.redis.password=S3CRET-wrong")) {
            replica.assertAlerts("WRONGPASS", log);
        }
    }

    private static String masterId(RedisClusterClient client, int shard) {
        return client.getPartitions().getMasterBySlot(Cluster.firstSlot(shard)).getNodeId();
    }
}
