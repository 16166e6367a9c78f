package dev.guarded.autoconfigure.kafka;

import java.util.Collection;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.AfterRollbackProcessor;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.DefaultAfterRollbackProcessor;
import org.springframework.kafka.listener.MessageListenerContainer;

/**
 * Adds the handling of rejections to each container that has Spring's default error handling, just before containers
 * start. It works on containers because a factory does not show whether it has an error handler or a customizer.
 */
final class ContainerDefaults implements SmartLifecycle {

    private final ListableBeanFactory beans;
    private final RejectionWait wait;
    private volatile boolean running;

    ContainerDefaults(ListableBeanFactory beans, RejectionWait wait) {
        this.beans = beans;
        this.wait = wait;
    }

    @Override
    public void start() {
        for (KafkaListenerEndpointRegistry registry : singletons(KafkaListenerEndpointRegistry.class)) {
            registry.getListenerContainers().forEach(this::configure);
        }
        singletons(MessageListenerContainer.class).forEach(this::configure);
        running = true;
    }

    private void configure(MessageListenerContainer candidate) {
        if (!(candidate instanceof AbstractMessageListenerContainer<?, ?> container)) {
            return;
        }
        if (isTransactional(container.getContainerProperties())) {
            // An error handler here would run inside the transaction, and commit what Spring rolls back.
            wrapRollbackProcessor(container);
        } else if (container.getCommonErrorHandler() == null) {
            container.setCommonErrorHandler(new RejectionErrorHandler(wait));
        }
    }

    /** Wraps rather than replaces, since an application's instance that is no bean can look just like Spring's. */
    private <K, V> void wrapRollbackProcessor(AbstractMessageListenerContainer<K, V> container) {
        AfterRollbackProcessor<? super K, ? super V> processor = container.getAfterRollbackProcessor();
        if (processor instanceof DefaultAfterRollbackProcessor<? super K, ? super V> standard
                && standard.getClass() == DefaultAfterRollbackProcessor.class
                && !standard.isProcessInTransaction()
                && !singletons(AfterRollbackProcessor.class).contains(standard)) {
            container.setAfterRollbackProcessor(new RejectionRollbackProcessor<>(standard, wait));
        }
    }

    private static boolean isTransactional(ContainerProperties properties) {
        // The older property is marked for removal, so it is read only where it exists.
        BeanWrapper older = PropertyAccessorFactory.forBeanPropertyAccess(properties);
        return properties.getKafkaAwareTransactionManager() != null
                || (older.isReadableProperty("transactionManager")
                        && older.getPropertyValue("transactionManager") != null);
    }

    private <T> Collection<T> singletons(Class<T> type) {
        return beans.getBeansOfType(type, false, false).values();
    }

    @Override
    public void stop() {
        running = false;
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }
}
