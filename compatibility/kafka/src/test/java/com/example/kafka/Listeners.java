package com.example.kafka;

import dev.guarded.Guarded;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.annotation.RetryableTopic;
import org.springframework.kafka.config.ConcurrentKafkaListenerContainerFactory;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.listener.BatchListenerFailedException;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.support.Acknowledgment;

/** The ways in which an application listens. */
final class Listeners {

    private Listeners() {}

    static class GuardedItself {
        @Autowired
        Backend backend;

        @Guarded("warehouse")
        @KafkaListener(topics = "${topic}")
        public void on(String order) {
            backend.store(order);
        }
    }

    static class Silent {
        @Autowired
        Backend backend;

        @Guarded(value = "warehouse", silent = true)
        @KafkaListener(topics = "${topic}")
        public void on(String order) {
            backend.store(order);
        }
    }

    static class Nacking {
        @Autowired
        Backend backend;

        @Guarded("warehouse")
        @KafkaListener(topics = "${topic}")
        public void on(String order, Acknowledgment ack) {
            if (backend.failed.isEmpty()) {
                backend.failed.add(Integer.valueOf(order));
                ack.nack(Duration.ZERO);
            } else {
                backend.store(order);
                ack.acknowledge();
            }
        }
    }

    static class Async {
        @Autowired
        Backend backend;

        @Guarded("warehouse")
        @KafkaListener(topics = "${topic}")
        public CompletableFuture<Void> on(String order) {
            return CompletableFuture.runAsync(() -> backend.store(order));
        }
    }

    static class AsyncAfterCall {
        @Autowired
        Shop.Orders orders;

        @KafkaListener(topics = "${topic}")
        public CompletableFuture<Void> on(String order) {
            orders.place(order);
            return CompletableFuture.completedFuture(null);
        }
    }

    static class Single {
        @Autowired
        Shop.Orders orders;

        @KafkaListener(topics = "${topic}")
        public void on(String order) {
            orders.place(order);
        }
    }

    static class Manual {
        @Autowired
        Shop.Orders orders;

        @KafkaListener(topics = "${topic}")
        public void on(String order, Acknowledgment ack) {
            orders.place(order);
            ack.acknowledge();
        }
    }

    static class Batch {
        @Autowired
        Shop.Orders orders;

        @KafkaListener(topics = "${topic}", batch = "true")
        public void on(List<String> batch) {
            batch.forEach(orders::place);
        }
    }

    static class IndexedBatch {
        @Autowired
        Shop.Orders orders;

        @KafkaListener(topics = "${topic}", batch = "true")
        public void on(List<String> batch) {
            for (int index = 0; index < batch.size(); index++) {
                try {
                    orders.place(batch.get(index));
                } catch (RuntimeException error) {
                    throw new BatchListenerFailedException("Not placed", error, index);
                }
            }
        }
    }

    static class RetryTopics {
        @Autowired
        Shop.Orders orders;

        @RetryableTopic(attempts = "2")
        @KafkaListener(topics = "${topic}")
        public void on(String order) {
            orders.place(order);
        }
    }

    static class OwnFactory extends Single {
        @Bean
        ConcurrentKafkaListenerContainerFactory<Object, Object> kafkaListenerContainerFactory(
                ConsumerFactory<Object, Object> consumers) {
            var factory = new ConcurrentKafkaListenerContainerFactory<Object, Object>();
            factory.setConsumerFactory(consumers);
            return factory;
        }
    }

    static class OwnContainer {
        @Bean
        KafkaMessageListenerContainer<String, String> container(
                ConsumerFactory<String, String> consumers, Shop.Orders orders, @Value("${topic}") String topic) {
            ContainerProperties properties = new ContainerProperties(topic);
            properties.setMessageListener((MessageListener<String, String>) order -> orders.place(order.value()));
            return new KafkaMessageListenerContainer<>(consumers, properties);
        }
    }
}
