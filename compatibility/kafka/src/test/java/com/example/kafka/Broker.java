package com.example.kafka;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.springframework.kafka.test.EmbeddedKafkaBroker;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/** An embedded broker, on which each test has a topic and a group of the same name. */
final class Broker implements AutoCloseable {

    private final EmbeddedKafkaBroker kafka = new EmbeddedKafkaKraftBroker(1, 1)
            .brokerProperties(Map.of(
                    "group.initial.rebalance.delay.ms", "0",
                    "offsets.topic.num.partitions", "1",
                    "transaction.state.log.num.partitions", "1",
                    "transaction.state.log.replication.factor", "1",
                    "transaction.state.log.min.isr", "1"));
    private final Admin admin;

    Broker() {
        kafka.afterPropertiesSet();
        admin = Admin.create(Map.of("bootstrap.servers", address()));
    }

    String address() {
        return kafka.getBrokersAsString();
    }

    /** Makes a topic whose records are the numbers from zero. */
    String topic(int partitions, int records) {
        String topic = "orders-" + UUID.randomUUID();
        kafka.addTopics(new NewTopic(topic, partitions, (short) 1));
        // A new partition may refuse the first request, and a second one in flight would then overtake it.
        Map<String, Object> settings =
                Map.of("bootstrap.servers", address(), "max.in.flight.requests.per.connection", 1);
        try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
            for (int order = 0; order < records; order++) {
                producer.send(new ProducerRecord<>(topic, order % partitions, null, String.valueOf(order)));
            }
        }
        return topic;
    }

    long committed(String group) throws InterruptedException, ExecutionException {
        return admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get().values().stream()
                .mapToLong(OffsetAndMetadata::offset)
                .sum();
    }

    @Override
    public void close() {
        admin.close();
        kafka.destroy();
    }
}
