package com.example.failover;

import static com.example.failover.Fleet.await;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** A Redis that answers, but with an error. */
@ExtendWith(OutputCaptureExtension.class)
class RefusalTest {

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "config set requirepass S3CRET-other, WRONGPASS",
        "acl setuser default -@scripting, NOPERM",
        "acl setuser default resetkeys ~guarded:v1:{shop}:*, NOPERM",
        "acl setuser default -set, can't run this command",
        "config set maxmemory 1, OOM",
        "config set min-replicas-to-write 1, NOREPLICAS"
    })
    void theAlertGivesTheServersError(String command, String error, CapturedOutput log) throws Exception {
        try (Node redis = Node.server(folder)) {
            redis.run(command);
            try (Replica replica = replica(redis, "default")) {
                replica.assertAlerts(error, log);
            }
        }
    }

    @Test
    void aPasswordThatTheServerRepeatsIsLeftOut(CapturedOutput log) throws Exception {
        try (Node redis = Node.server(folder, "rename-command HELLO \"\"", "rename-command AUTH \"\"");
                Replica replica = replica(redis, "default")) {
            replica.assertAlerts("ERR unknown command", log);
        }
    }

    @Test
    void sharingBeginsOnceTheUserHasTheDocumentedRights() throws Exception {
        try (Node redis = Node.server(folder);
                Fleet fleet = new Fleet(() -> replica(redis, "shop"))) {
            redis.run("acl setuser shop on >" + Node.PASSWORD + " " + Node.RIGHTS);

            await().until(fleet::sharesLimits);
        }
    }

    private static Replica replica(Node redis, String user) {
        return new Replica(
                "spring.data.redis.host=" + Node.HOST,
                "spring.data.redis.port=" + redis.port(),
                "spring.data.redis.username=" + user);
    }
}
