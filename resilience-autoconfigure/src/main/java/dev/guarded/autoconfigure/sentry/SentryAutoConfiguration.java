package dev.guarded.autoconfigure.sentry;

import dev.guarded.autoconfigure.config.ConditionalOnSwitch;
import dev.guarded.autoconfigure.web.WebBoundary;
import dev.guarded.core.report.ReportedExceptions;
import dev.guarded.core.report.ReportingPolicy;
import io.sentry.IScopes;
import io.sentry.ScopesAdapter;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;

/** Active when {@code sentry.dsn} is set. */
@AutoConfiguration
@ConditionalOnSwitch
@ConditionalOnClass(IScopes.class)
@ConditionalOnProperty("sentry.dsn")
public final class SentryAutoConfiguration {

    @Bean
    SentryReporter guardedSentryReporter(ObjectProvider<IScopes> scopes) {
        return new SentryReporter(scopes.getIfUnique(ScopesAdapter::getInstance));
    }

    @Bean
    SentryEventFilter guardedSentryEventFilter(
            ReportedExceptions reported, ReportingPolicy policy, ObjectProvider<WebBoundary> web) {
        return new SentryEventFilter(
                reported, policy.redactor(), error -> web.stream().anyMatch(boundary -> boundary.takesOver(error)));
    }
}
