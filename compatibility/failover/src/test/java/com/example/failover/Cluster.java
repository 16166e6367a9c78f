package com.example.failover;

import static com.example.failover.Fleet.await;

import com.example.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A Redis Cluster of three shards, each a master and its replica. */
final class Cluster implements AutoCloseable {

    static final int SHARDS = 3;
    private static final int SLOTS = 16384;

    private final List<Node> nodes = new ArrayList<>();

    void start(Path folder) throws IOException, InterruptedException {
        for (int i = 0; i < 2 * SHARDS; i++) {
            int busPort = ServerProcess.freePort();
            Node node = Node.server(
                    folder,
                    "user shop on >%s %s +cluster|nodes +info".formatted(Node.PASSWORD, Node.RIGHTS),
                    "cluster-enabled yes",
                    "cluster-port " + busPort,
                    "cluster-node-timeout 3000",
                    "cluster-replica-no-failover yes",
                    "cluster-replica-validity-factor 0");
            node.run("cluster set-config-epoch " + (i + 1));
            if (i < SHARDS) {
                node.run("cluster addslotsrange %d %d".formatted(firstSlot(i), firstSlot(i + 1) - 1));
            }
            nodes.forEach(known -> known.run("cluster meet %s %d %d".formatted(Node.HOST, node.port(), busPort)));
            nodes.add(node);
        }
        for (int shard = 0; shard < SHARDS; shard++) {
            Node replica = nodes.get(shard + SHARDS);
            String master = nodes.get(shard).run("cluster myid");
            await().until(() -> replica.run("cluster replicate " + master).equals("OK"));
        }
        await().until(() -> nodes.stream().skip(SHARDS).allMatch(Node::isInSync)
                && nodes.stream().allMatch(node -> node.run("cluster nodes").split("slave").length == SHARDS + 1)
                && isUp());
    }

    static int firstSlot(int shard) {
        return shard * SLOTS / SHARDS;
    }

    int shardOf(String key) {
        int slot = Integer.parseInt(living().findFirst().orElseThrow().run("cluster keyslot " + key));
        return slot < firstSlot(1) ? 0 : slot < firstSlot(2) ? 1 : 2;
    }

    Node master(int shard) {
        return masters(shard).findFirst().orElseThrow();
    }

    /** Until this is called, the shard's replica does not replace a master that is lost or merely slow. */
    void allowFailover(int shard) {
        nodes.get(shard + SHARDS).set("config set cluster-replica-no-failover no");
    }

    /** Returns whether each shard has a living master, and every living node says that the cluster is up. */
    boolean isUp() {
        return Stream.of(0, 1, 2).allMatch(shard -> masters(shard).count() == 1)
                && living().allMatch(node -> node.run("cluster info").contains("cluster_state:ok"));
    }

    private Stream<Node> masters(int shard) {
        return Stream.of(nodes.get(shard), nodes.get(shard + SHARDS))
                .filter(node -> node.isAlive() && node.run("role").startsWith("master"));
    }

    private Stream<Node> living() {
        return nodes.stream().filter(Node::isAlive);
    }

    @Override
    public void close() {
        nodes.forEach(Node::close);
    }
}
