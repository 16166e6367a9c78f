package com.example.clients;

import static com.example.loopback.Verdicts.categoryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.loopback.LoopbackServer;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import dev.guarded.Category;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.core.RabbitTemplate;

class AmqpTest {

    // A method's class id is in the upper half.
    private static final int START = 10 << 16 | 10;
    private static final int LOGIN = 10 << 16 | 11;
    private static final int TUNE = 10 << 16 | 30;
    private static final int OPEN = 10 << 16 | 40;
    private static final int CLOSE = 10 << 16 | 50;
    private static final int OPEN_CHANNEL = 20 << 16 | 10;
    private static final int CLOSE_CHANNEL = 20 << 16 | 40;
    private static final int DECLARE = 50 << 16 | 10;
    private static final Map<String, Integer> STEPS = Map.of("login", LOGIN, "open", OPEN, "declare", DECLARE);

    @ParameterizedTest
    @CsvSource({
        "login,403,ACCESS_REFUSED,PERMISSION",
        "login,0,hang up,PERMISSION",
        "open,530,access to vhost refused,PERMISSION",
        "open,530,connection limit (1) is reached,UNAVAILABLE",
        "open,541,INTERNAL_ERROR,UNAVAILABLE",
        "declare,403,ACCESS_REFUSED,PERMISSION",
        "declare,404,no queue,CLIENT",
        "declare,404,home node of queue is down or inaccessible,UNAVAILABLE",
        "declare,404,queue process is stopped by supervisor,UNAVAILABLE",
        "declare,404,queue has crashed and failed to restart,UNAVAILABLE",
        "declare,404,failed to perform operation on queue due to timeout,TIMEOUT",
        "declare,405,RESOURCE_LOCKED,CONFLICT",
        "declare,406,PRECONDITION_FAILED,CLIENT",
        "declare,320,CONNECTION_FORCED,UNAVAILABLE",
        "declare,540,NOT_IMPLEMENTED,BUG",
        "declare,0,hang up,NETWORK",
        "declare,0,stall,TIMEOUT"
    })
    void theBrokersReplyCodeDecides(String step, int code, String text, Category category) throws IOException {
        try (LoopbackServer broker = broker(STEPS.get(step), code, text)) {
            assertBothClients(broker.port(), text.equals("stall") ? 400 : 10_000, category);
        }
    }

    @Test
    void anAbsentBrokerIsANetworkFailure() throws IOException {
        try (Socket absent = LoopbackServer.refusing()) {
            assertBothClients(absent.getLocalPort(), 10_000, Category.NETWORK);
        }
    }

    private static void assertBothClients(int port, int timeout, Category category) {
        ConnectionFactory factory = new ConnectionFactory();
        factory.setHost(LoopbackServer.HOST);
        factory.setPort(port);
        factory.setAutomaticRecoveryEnabled(false);
        factory.setChannelRpcTimeout(timeout);
        assertThat(categoryOf(() -> {
                    try (Connection connection = factory.newConnection()) {
                        connection.createChannel().queueDeclarePassive("orders");
                    }
                }))
                .isEqualTo(category);

        CachingConnectionFactory caching = new CachingConnectionFactory(factory);
        try {
            assertThat(categoryOf(() ->
                            new RabbitTemplate(caching).execute(channel -> channel.queueDeclarePassive("orders"))))
                    .isEqualTo(category);
        } finally {
            caching.destroy();
        }
    }

    private static LoopbackServer broker(int failing, int code, String text) throws IOException {
        return new LoopbackServer((in, out) -> {
            in.readNBytes(8);
            send(
                    out,
                    0,
                    method(START)
                            .putShort((short) 9)
                            .putInt(0)
                            .putInt(5)
                            .put("PLAIN".getBytes(UTF_8))
                            .putInt(0));
            while (true) {
                in.readByte();
                int channel = in.readShort();
                int method = ByteBuffer.wrap(in.readNBytes(in.readInt() + 1)).getInt();
                if (method != failing) {
                    accept(out, channel, method);
                } else if (code != 0) {
                    boolean ofChannel = channel != 0 && code / 100 == 4;
                    ByteBuffer close = method(ofChannel ? CLOSE_CHANNEL : CLOSE).putShort((short) code);
                    send(
                            out,
                            ofChannel ? channel : 0,
                            close.put((byte) text.length())
                                    .put(text.getBytes(UTF_8))
                                    .putInt(method));
                } else if (text.equals("hang up")) {
                    return;
                }
                if (method == CLOSE || method == CLOSE + 1) {
                    return;
                }
            }
        });
    }

    /** A method's confirmation has the next id. */
    private static void accept(DataOutputStream out, int channel, int method) throws IOException {
        switch (method) {
            case LOGIN ->
                send(out, 0, method(TUNE).putShort((short) 0).putInt(131_072).putShort((short) 0));
            case OPEN -> send(out, 0, method(OPEN + 1).put((byte) 0));
            case OPEN_CHANNEL -> send(out, channel, method(OPEN_CHANNEL + 1).putInt(0));
            case CLOSE, CLOSE_CHANNEL -> send(out, channel, method(method + 1));
            default -> out.flush();
        }
    }

    private static ByteBuffer method(int id) {
        return ByteBuffer.allocate(256).putInt(id);
    }

    private static void send(DataOutputStream out, int channel, ByteBuffer method) throws IOException {
        int size = method.position();
        out.write(ByteBuffer.allocate(size + 8)
                .put((byte) 1)
                .putShort((short) channel)
                .putInt(size)
                .put(method.flip())
                .put((byte) 0xCE)
                .array());
    }
}
