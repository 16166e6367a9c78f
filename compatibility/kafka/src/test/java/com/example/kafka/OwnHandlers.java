package com.example.kafka;

import dev.guarded.CallRejectedException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.context.annotation.Bean;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.kafka.listener.CommonDelegatingErrorHandler;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.ConsumerRecordRecoverer;
import org.springframework.kafka.listener.DefaultAfterRollbackProcessor;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.util.backoff.FixedBackOff;

/** An application's own error handling, with and without the manual's lines. */
final class OwnHandlers {

    private OwnHandlers() {}

    static class DeadLetters implements ConsumerRecordRecoverer {
        final List<Object> orders = new CopyOnWriteArrayList<>();

        @Override
        public void accept(ConsumerRecord<?, ?> order, Exception error) {
            orders.add(order.value());
        }
    }

    static class Unchanged {
        @Bean
        CommonErrorHandler errorHandler(ConsumerRecordRecoverer deadLetters) {
            return new DefaultErrorHandler(deadLetters, new FixedBackOff(0, 2));
        }
    }

    static class UnchangedRollback {
        @Bean
        DefaultAfterRollbackProcessor<Object, Object> rollbackProcessor(ConsumerRecordRecoverer deadLetters) {
            return new DefaultAfterRollbackProcessor<>(deadLetters, new FixedBackOff(0, 2));
        }
    }

    static class ForRecords {
        @Bean
        CommonErrorHandler errorHandler(ConsumerRecordRecoverer deadLetters) {
            var yours = new DefaultErrorHandler(deadLetters, new FixedBackOff(100, 2));

            var waiting = new DefaultErrorHandler(new FixedBackOff(500, FixedBackOff.UNLIMITED_ATTEMPTS));
            var handler = new CommonDelegatingErrorHandler(yours);
            handler.setCauseChainTraversing(true);
            handler.addDelegate(CallRejectedException.class, waiting);
            return handler;
        }
    }

    static class ForBatches {
        @Bean
        CommonErrorHandler batchErrorHandler(ConsumerRecordRecoverer deadLetters) {
            ConsumerRecordRecoverer unlessRejected = (failed, error) -> {
                if (NestedExceptionUtils.getRootCause(error) instanceof CallRejectedException rejection) {
                    throw rejection;
                }
                deadLetters.accept(failed, error);
            };
            return new DefaultErrorHandler(unlessRejected, new FixedBackOff(500, 2));
        }
    }
}
