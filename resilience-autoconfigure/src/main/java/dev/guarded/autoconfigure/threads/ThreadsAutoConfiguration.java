package dev.guarded.autoconfigure.threads;

import dev.guarded.autoconfigure.config.ConditionalOnSwitch;
import dev.guarded.core.report.Reports;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;

/** The boundaries that no request passes through. */
@AutoConfiguration
@ConditionalOnSwitch
public final class ThreadsAutoConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static AsyncBoundary guardedAsyncBoundary(ObjectProvider<Reports> reports) {
        return new AsyncBoundary(reports);
    }

    @Bean
    ScheduledBoundary guardedScheduledBoundary(Reports reports) {
        return new ScheduledBoundary(reports);
    }

    @Bean
    @Lazy(false)
    ThreadBoundary guardedThreadBoundary(Reports reports) {
        return new ThreadBoundary(reports);
    }
}
