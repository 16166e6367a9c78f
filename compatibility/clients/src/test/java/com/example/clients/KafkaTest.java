package com.example.clients;

import static com.example.loopback.Verdicts.categoryOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.loopback.LoopbackServer;
import dev.guarded.Category;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;

class KafkaTest {

    private static final int PRODUCE = 0;
    private static final int METADATA = 3;
    private static final int API_VERSIONS = 18;
    private static final int INIT_PRODUCER_ID = 22;
    private static final int REFUSALS = 2;
    private static final String TOPIC = "orders";

    private final AtomicInteger produced = new AtomicInteger();
    private final Map<String, Object> settings = new HashMap<>(Map.of(
            "key.serializer",
            StringSerializer.class,
            "value.serializer",
            StringSerializer.class,
            "linger.ms",
            0,
            "retries",
            0));
    private volatile int port;

    @ParameterizedTest
    @CsvSource({
        "NOT_ENOUGH_REPLICAS,UNAVAILABLE",
        "NOT_LEADER_OR_FOLLOWER,UNAVAILABLE",
        "KAFKA_STORAGE_ERROR,UNAVAILABLE",
        "UNKNOWN_SERVER_ERROR,UNAVAILABLE",
        "REQUEST_TIMED_OUT,TIMEOUT",
        "NETWORK_EXCEPTION,NETWORK",
        "THROTTLING_QUOTA_EXCEEDED,THROTTLED",
        "MESSAGE_TOO_LARGE,CLIENT",
        "INVALID_RECORD,CLIENT",
        "INVALID_TOPIC_EXCEPTION,CLIENT",
        "TOPIC_AUTHORIZATION_FAILED,PERMISSION",
        "INVALID_REQUIRED_ACKS,BUG"
    })
    void theBrokersErrorCodeDecides(Errors error, Category category) throws IOException {
        try (LoopbackServer broker = broker(error)) {
            assertBothClients(broker.port(), category);
        }
    }

    @Test
    void noBrokerIsATimeout() throws IOException {
        settings.put("max.block.ms", 100);
        try (Socket absent = LoopbackServer.refusing()) {
            assertBothClients(absent.getLocalPort(), Category.TIMEOUT);
        }
    }

    @Test
    void aRecordOverTheProducersOwnLimitIsAClientError() throws IOException {
        settings.put("max.request.size", 10);
        try (LoopbackServer broker = broker(Errors.NONE)) {
            assertBothClients(broker.port(), Category.CLIENT);
        }
    }

    @Test
    void theProducerRepeatsARecordUnlessToldNotTo() throws IOException {
        try (LoopbackServer broker = broker(Errors.NOT_ENOUGH_REPLICAS)) {
            catchThrowable(() -> send(broker.port()));
            assertThat(produced.getAndSet(0)).isOne();

            settings.remove("retries");
            catchThrowable(() -> send(broker.port()));
            assertThat(produced).hasValue(REFUSALS + 1);
        }
    }

    @Test
    void aProducerWithoutRetriesIsNotIdempotent() {
        assertThat(new ProducerConfig(settingsFor(port)).getBoolean("enable.idempotence"))
                .isFalse();
        settings.remove("retries");
        assertThat(new ProducerConfig(settingsFor(port)).getBoolean("enable.idempotence"))
                .isTrue();
    }

    private void assertBothClients(int port, Category category) {
        assertThat(categoryOf(() -> send(port))).isEqualTo(category);

        var factory = new DefaultKafkaProducerFactory<String, String>(settingsFor(port));
        try {
            assertThat(categoryOf(() ->
                            new KafkaTemplate<>(factory).send(TOPIC, "order").join()))
                    .isEqualTo(category);
        } finally {
            factory.destroy();
        }
    }

    private void send(int port) throws Exception {
        try (Producer<String, String> producer = new KafkaProducer<>(settingsFor(port))) {
            producer.send(new ProducerRecord<>(TOPIC, "order")).get();
        }
    }

    private Map<String, Object> settingsFor(int port) {
        settings.put("bootstrap.servers", LoopbackServer.HOST + ":" + port);
        return settings;
    }

    /** A broker with one partition, which answers the first records with the error. */
    private LoopbackServer broker(Errors error) throws IOException {
        LoopbackServer broker = new LoopbackServer((in, out) -> {
            while (true) {
                ByteBuffer request = ByteBuffer.wrap(in.readNBytes(in.readInt()));
                ByteBuffer reply = ByteBuffer.allocate(256).putInt(0).putInt(request.getInt(4));
                switch (request.getShort(0)) {
                    case API_VERSIONS -> versions(reply);
                    case METADATA -> metadata(reply);
                    case INIT_PRODUCER_ID ->
                        reply.putInt(0).putShort((short) 0).putLong(1).putShort((short) 0);
                    default -> refusal(reply, error);
                }
                out.write(reply.putInt(0, reply.position() - 4).array(), 0, reply.position());
            }
        });
        port = broker.port();
        return broker;
    }

    /** Offers old versions, whose fields have fixed sizes. */
    private static void versions(ByteBuffer reply) {
        reply.putShort((short) 0).put((byte) 4);
        Map.of(PRODUCE, 3, METADATA, 1, INIT_PRODUCER_ID, 0)
                .forEach((api, newest) -> reply.putShort(api.shortValue())
                        .putShort((short) 0)
                        .putShort(newest.shortValue())
                        .put((byte) 0));
        reply.putInt(0).put((byte) 0);
    }

    private void metadata(ByteBuffer reply) {
        // Broker 0, with no rack, is the controller.
        reply.putInt(1)
                .putInt(0)
                .put(string(LoopbackServer.HOST))
                .putInt(port)
                .putShort((short) -1)
                .putInt(0);
        reply.putInt(1).putShort((short) 0).put(string(TOPIC)).put((byte) 0);
        // It is also the leader and only replica of partition 0.
        reply.putInt(1).putShort((short) 0).putInt(0).putInt(0);
        reply.putInt(1).putInt(0).putInt(1).putInt(0);
    }

    private void refusal(ByteBuffer reply, Errors error) {
        Errors answer = produced.incrementAndGet() > REFUSALS ? Errors.NONE : error;
        reply.putInt(1).put(string(TOPIC)).putInt(1).putInt(0).putShort(answer.code());
        reply.putLong(-1).putLong(-1).putInt(0);
    }

    private static ByteBuffer string(String text) {
        return ByteBuffer.allocate(2 + text.length())
                .putShort((short) text.length())
                .put(text.getBytes(UTF_8))
                .flip();
    }
}
