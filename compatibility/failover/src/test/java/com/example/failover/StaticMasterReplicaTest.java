package com.example.failover;

import io.lettuce.core.ReadFrom;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

@ExtendWith(OutputCaptureExtension.class)
class StaticMasterReplicaTest {

    @TempDir
    Path folder;

    @Test
    void theFleetFindsTheMasterAndFollowsAPromotion() throws Exception {
        try (Node master = Node.server(folder);
                Node standby = Node.server(folder, "replicaof " + Node.HOST + " " + master.port());
                Fleet fleet = new Fleet(() -> new Replica(() -> factory(Node.PASSWORD, standby, master)))) {
            fleet.assertSurvives(
                    master::close,
                    () -> standby.set("replicaof no one"),
                    () -> standby.run("role").startsWith("master"));
        }
    }

    @Test
    void aWrongPasswordGivesTheServersError(CapturedOutput log) throws Exception {
        try (Node master = Node.server(folder);
                Node standby = Node.server(folder, "replicaof " + Node.HOST + " " + master.port());
                Replica replica = new Replica(() -> factory("S3CRET-wrong", standby, master))) {
            replica.assertAlerts("WRONGPASS", log);
        }
    }

    private static LettuceConnectionFactory factory(String password, Node first, Node second) {
        RedisStaticMasterReplicaConfiguration nodes =
                new RedisStaticMasterReplicaConfiguration(Node.HOST, first.port());
        nodes.addNode(Node.HOST, second.port());
        nodes.setPassword(password);
        return new LettuceConnectionFactory(
                nodes,
                LettuceClientConfiguration.builder()
                        .readFrom(ReadFrom.REPLICA_PREFERRED)
                        .build());
    }
}
