package dev.guarded.autoconfigure.sentry;

import dev.guarded.autoconfigure.config.ConditionalOnSwitch;
import dev.guarded.autoconfigure.report.DestructionOrder;
import dev.guarded.core.report.ReportedExceptions;
import dev.guarded.core.report.ReportingPolicy;
import io.sentry.IScopes;
import io.sentry.ScopesAdapter;
import io.sentry.Sentry;
import io.sentry.SentryOptions;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Active when {@code sentry.dsn} is set. */
@AutoConfiguration
@ConditionalOnSwitch
@ConditionalOnClass(IScopes.class)
@ConditionalOnProperty("sentry.dsn")
public final class SentryAutoConfiguration {

    /** Destroying that bean closes the SDK. */
    @Bean
    static DestructionOrder guardedSentryDestructionOrder(ConfigurableListableBeanFactory beans) {
        return DestructionOrder.afterPipeline(beans, IScopes.class);
    }

    @Bean
    SentryReporter guardedSentryReporter(ObjectProvider<IScopes> scopes, ReportingPolicy policy) {
        return new SentryReporter(scopes.getIfUnique(ScopesAdapter::getInstance), policy.redactor());
    }

    /** Before the SDK's deduplication, which would take a deferred event for a repeat of itself. */
    @Bean
    Sentry.OptionsConfiguration<SentryOptions> guardedSentryDuplicateEventFilter(ReportedExceptions reported) {
        return options -> options.getEventProcessors().add(0, new DuplicateEventFilter(reported));
    }

    @Bean
    @Order(Ordered.HIGHEST_PRECEDENCE)
    OriginalThrowable guardedSentryOriginalThrowable() {
        return new OriginalThrowable();
    }

    @Bean
    ScopeRedactor guardedSentryScopeRedactor(ReportingPolicy policy) {
        return new ScopeRedactor(policy.redactor());
    }
}
