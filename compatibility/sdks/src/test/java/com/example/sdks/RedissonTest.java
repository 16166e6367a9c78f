package com.example.sdks;

import static com.example.loopback.Verdicts.categoryOf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.loopback.LoopbackServer;
import dev.guarded.Category;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.redisson.Redisson;
import org.redisson.api.RedissonClient;
import org.redisson.client.codec.StringCodec;
import org.redisson.config.Config;
import org.redisson.config.SingleServerConfig;

class RedissonTest {

    private static final String KEY = "stock";
    private static final String OK = "+OK\r\n";
    private static final String SILENCE = "";

    private static final Consumer<SingleServerConfig> NO_RETRIES = server -> server.setRetryAttempts(0);

    private final List<String> commands = new CopyOnWriteArrayList<>();

    @Test
    void aCommandThatGetsNoReplyIsATimeout() throws IOException {
        withServer(
                SILENCE,
                NO_RETRIES,
                redis -> assertThat(categoryOf(() -> set(redis))).isEqualTo(Category.TIMEOUT));

        assertThat(commands).containsExactly("SET");
    }

    @Test
    void byDefaultItIsSentAgain() throws IOException {
        withServer(SILENCE, server -> {}, RedissonTest::set);

        assertThat(commands).containsExactly("SET", "SET");
    }

    @Test
    void anIncrementIsNot() throws IOException {
        withServer(
                SILENCE,
                server -> {},
                redis -> assertThat(categoryOf(redis.getAtomicLong(KEY)::incrementAndGet))
                        .isEqualTo(Category.TIMEOUT));

        assertThat(commands).containsExactly("INCR");
    }

    @ParameterizedTest
    @CsvSource({
        "LOADING Redis is loading the dataset in memory,UNAVAILABLE",
        "BUSY Redis is busy running a script.,UNAVAILABLE",
        "OOM command not allowed when used memory > 'maxmemory'.,UNAVAILABLE",
        "READONLY You can't write against a read only replica.,UNAVAILABLE",
        "CLUSTERDOWN The cluster is down,UNAVAILABLE",
        "NOAUTH Authentication required.,PERMISSION",
        "NOPERM User dummy has no permissions to run the 'set' command,PERMISSION",
        "WRONGTYPE Operation against a key holding the wrong kind of value,BUG",
        "ERR value is not an integer or out of range,CLIENT"
    })
    void anErrorGoesByItsPrefix(String error, Category category) throws IOException {
        withServer(
                "-" + error + "\r\n",
                NO_RETRIES,
                redis -> assertThat(categoryOf(() -> set(redis))).isEqualTo(category));
    }

    private static void set(RedissonClient redis) {
        redis.getBucket(KEY).set("a");
    }

    private void withServer(String firstReply, Consumer<SingleServerConfig> settings, Consumer<RedissonClient> use)
            throws IOException {
        try (LoopbackServer server = new LoopbackServer((in, out) -> answer(in, out, firstReply))) {
            Config config = new Config().setCodec(StringCodec.INSTANCE).setNettyThreads(1);
            settings.accept(config.useSingleServer()
                    .setAddress("redis://" + LoopbackServer.HOST + ":" + server.port())
                    .setConnectionMinimumIdleSize(1)
                    .setSubscriptionConnectionMinimumIdleSize(0)
                    .setPingConnectionInterval(0)
                    .setTimeout(firstReply.equals(SILENCE) ? 2500 : 30_000));
            RedissonClient redis = Redisson.create(config);
            try {
                use.accept(redis);
            } finally {
                redis.shutdown();
            }
        }
    }

    /** Gives the reply to the first command on the key, and agrees to any other. */
    private void answer(DataInputStream bytes, DataOutputStream out, String reply) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(bytes, ISO_8859_1));
        for (String count = in.readLine(); count != null; count = in.readLine()) {
            List<String> words = new ArrayList<>();
            while (words.size() < Integer.parseInt(count.substring(1))) {
                in.readLine();
                words.add(in.readLine());
            }
            if (words.contains(KEY)) {
                commands.add(words.get(0));
                // A resend uses the same connection, where the first command's reply is still due.
                out.writeBytes(commands.size() == 1 ? reply : OK + OK);
            } else {
                out.writeBytes(OK);
            }
        }
    }
}
