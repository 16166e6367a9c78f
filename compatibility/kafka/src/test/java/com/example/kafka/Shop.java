package com.example.kafka;

import dev.guarded.CallRejectedException;
import dev.guarded.Guarded;
import java.util.Collection;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.kafka.listener.ConsumerAwareRebalanceListener;

/** The application, to which each test adds a listener. */
@EnableAutoConfiguration
@Import({Shop.Warehouse.class, Shop.Orders.class, Shop.Assignments.class})
class Shop {

    static class Warehouse {
        private final Backend backend;

        Warehouse(Backend backend) {
            this.backend = backend;
        }

        @Guarded("warehouse")
        public void store(String order) {
            backend.store(order);
        }
    }

    /** Counts rejections, and wraps them as an application might. */
    static class Orders {
        final AtomicInteger rejections = new AtomicInteger();
        private final Warehouse warehouse;

        Orders(Warehouse warehouse) {
            this.warehouse = warehouse;
        }

        void place(String order) {
            try {
                warehouse.store(order);
            } catch (CallRejectedException rejection) {
                rejections.incrementAndGet();
                throw new IllegalStateException("Order " + order + " was not placed", rejection);
            }
        }
    }

    static class Assignments implements ConsumerAwareRebalanceListener {
        final AtomicInteger count = new AtomicInteger();

        @Override
        public void onPartitionsAssigned(Consumer<?, ?> consumer, Collection<TopicPartition> partitions) {
            count.incrementAndGet();
        }
    }
}
