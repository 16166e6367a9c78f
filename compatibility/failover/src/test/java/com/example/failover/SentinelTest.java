package com.example.failover;

import static com.example.failover.Fleet.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class SentinelTest {

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void theFleetSurvivesTheLossOfTheMaster(Fault fault, CapturedOutput log) throws Exception {
        try (Node master = Node.server(folder);
                Node standby = Node.server(folder, "replicaof " + Node.HOST + " " + master.port())) {
            await().until(standby::isInSync);
            try (Node sentinel = watching(master);
                    Fleet fleet = new Fleet(() -> replica(sentinel, "spring.data.redis.database=3"))) {
                await().until(() -> sentinel.run("sentinel replicas main").contains("master-link-status\nok"));

                fleet.assertSurvives(
                        () -> fault.strike(master),
                        () -> sentinel.set("sentinel set main down-after-milliseconds 1500"),
                        () -> sentinel.run("sentinel get-master-addr-by-name main")
                                .endsWith("\n" + standby.port()));

                assertThat(standby.run("info keyspace")).contains("db3:").doesNotContain("db0:");
            }
        }
        assertThat(log.getAll()).doesNotContain("S3CRET");
    }

    @Test
    void aWrongPasswordForTheSentinelGivesItsError(CapturedOutput log) throws Exception {
        try (Node master = Node.server(folder);
                Node sentinel = watching(master);
                Replica replica = replica(sentinel, "spring.data.redis.sentinel.password=S3CRET-wrong")) {
            replica.assertAlerts("WRONGPASS", log);
        }
    }

    private Node watching(Node master) throws Exception {
        return Node.sentinel(
                folder,
                "sentinel monitor main %s %d 1".formatted(Node.HOST, master.port()),
                "sentinel auth-pass main " + Node.PASSWORD,
                "sentinel down-after-milliseconds main 600000",
                "sentinel failover-timeout main 5000");
    }

    private static Replica replica(Node sentinel, String property) {
        return new Replica(
                "spring.data.redis.sentinel.master=main",
                "spring.data.redis.sentinel.nodes=" + sentinel.address(),
                "spring.data.redis.sentinel.password=" + Node.PASSWORD,
                property);
    }
}
