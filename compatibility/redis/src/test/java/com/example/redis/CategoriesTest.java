package com.example.redis;

import static dev.guarded.Category.BUG;
import static dev.guarded.Category.CLIENT;
import static dev.guarded.Category.MALFORMED;
import static dev.guarded.Category.NETWORK;
import static dev.guarded.Category.TIMEOUT;
import static dev.guarded.Category.UNAVAILABLE;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.servers.Failures;
import com.example.servers.ServerProcess;
import dev.guarded.Category;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.support.ConnectionPoolSupport;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.pool2.impl.GenericObjectPool;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.data.redis.serializer.RedisSerializer;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisPool;

class CategoriesTest {

    private static Failures failures;

    @TempDir
    Path folder;

    private Redis server;

    @EnableAutoConfiguration
    static class Application {}

    @BeforeAll
    static void startApplication() {
        failures = new Failures(Application.class);
    }

    @AfterAll
    static void stopApplication() {
        failures.close();
    }

    @BeforeEach
    void start() throws Exception {
        server = new Redis(folder, "--busy-reply-threshold 1 --enable-debug-command local");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            UNAVAILABLE | ''    | config set maxmemory 1
            UNAVAILABLE | ''    | config set min-replicas-to-write 1
            UNAVAILABLE | ''    | replicaof 127.0.0.1 0
            UNAVAILABLE | ''    | config set replica-serve-stale-data no replica-read-only no; replicaof 127.0.0.1 0
            PERMISSION  | ''    | config set requirepass right
            PERMISSION  | wrong | config set requirepass right
            PERMISSION  | ''    | acl setuser default -incr
            BUG         | ''    | lpush key value
            CLIENT      | ''    | set key text
            CLIENT      | ''    | set key 9223372036854775807
            NETWORK     | ''    | config set maxclients 1
            """)
    void aReplyMeansTheSameInEveryClient(Category expected, String password, String setUp) {
        server.run(setUp);

        expectOfEveryClient(expected, server.port(), password);
    }

    @Test
    void aClusterWithNoSlotsIsUnavailable() throws Exception {
        try (Redis node = new Redis(folder, "--cluster-enabled yes --cluster-port " + ServerProcess.freePort())) {
            expectOfEveryClient(UNAVAILABLE, node.port(), "");
        }
    }

    @Test
    void aServerThatCannotSaveIsUnavailable() throws Exception {
        Files.createDirectory(folder.resolve("dump.rdb"));
        server.admin().configSet("save", "3600 1");
        server.run("bgsave");
        awaitReply("MISCONF");

        expectOfEveryClient(UNAVAILABLE, server.port(), "");
    }

    @Test
    void aServerThatRunsALongScriptIsUnavailable() throws Exception {
        inBackground(jedis -> jedis.eval("while true do end"));
        awaitReply("BUSY");

        expectOfEveryClient(UNAVAILABLE, server.port(), "");
    }

    @Test
    void aServerThatIsLoadingIsUnavailable() throws Exception {
        server.run("debug populate 20000 filler 1024; config set rdbcompression no key-load-delay 2000");
        server.run("config set loading-process-events-interval-bytes 1024");
        inBackground(jedis -> jedis.sendCommand("debug"::getBytes, "reload"));
        awaitReply("LOADING");

        expectOfEveryClient(UNAVAILABLE, server.port(), "");
    }

    @Test
    void aCommandWithNoReplyTimesOut() {
        server.run("client pause 60000 write");

        for (Client client : Client.values()) {
            failures.expect(
                    client.name(), TIMEOUT, () -> client.increment(server.port(), "", "key", Duration.ofMillis(200)));
        }
    }

    @Test
    void anAbsentServerIsANetworkFailure() throws Exception {
        expectOfEveryClient(NETWORK, ServerProcess.freePort(), "");
    }

    @Test
    void anExhaustedPoolRanksWithThatOfADatabase() throws Exception {
        try (JedisPool pool = new JedisPool(Redis.HOST, server.port());
                Jedis only = pool.getResource()) {
            pool.setMaxTotal(1);
            pool.setMaxWait(Duration.ofMillis(1));
            failures.expect("Jedis", NETWORK, pool::getResource);
        }
        try (RedisClient client = RedisClient.create(RedisURI.create(Redis.HOST, server.port()));
                GenericObjectPool<StatefulRedisConnection<String, String>> pool =
                        ConnectionPoolSupport.createGenericObjectPool(
                                client::connect, new GenericObjectPoolConfig<>())) {
            pool.setMaxTotal(1);
            pool.setBlockWhenExhausted(false);
            pool.borrowObject();
            failures.expect("Lettuce", NETWORK, pool::borrowObject);
        }
    }

    @TestFactory
    Stream<DynamicTest> valuesAndScriptsFailInWaysOfTheirOwn() {
        Jedis jedis = server.admin();
        return Stream.of(
                failures.row(
                        "unreadable", MALFORMED, () -> RedisSerializer.java().deserialize("text".getBytes())),
                failures.row("unwritable", BUG, () -> RedisSerializer.java().serialize(new Object())),
                failures.row("unknown command", BUG, () -> server.run("missing")),
                failures.row("broken script", BUG, () -> jedis.eval("return missing()")),
                failures.row("a script's own error", CLIENT, () -> jedis.eval("return {err = 'SOLDOUT none left'}")),
                failures.row("no such key", CLIENT, () -> jedis.rename("missing", "other")));
    }

    private static void expectOfEveryClient(Category expected, int port, String password) {
        for (Client client : Client.values()) {
            failures.expect(
                    client.name(), expected, () -> client.increment(port, password, "key", Duration.ofSeconds(5)));
        }
    }

    private void inBackground(Consumer<Jedis> command) {
        new Thread(() -> catchThrowable(() -> {
                    try (Jedis jedis = new Jedis(Redis.HOST, server.port(), 0)) {
                        command.accept(jedis);
                    }
                }))
                .start();
    }

    private void awaitReply(String prefix) throws InterruptedException {
        while (!String.valueOf(catchThrowable(() -> server.run("set probe 1"))).contains(prefix)) {
            Thread.sleep(10);
        }
    }
}
