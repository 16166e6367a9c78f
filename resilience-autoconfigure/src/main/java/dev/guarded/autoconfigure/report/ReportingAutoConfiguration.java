package dev.guarded.autoconfigure.report;

import dev.guarded.ErrorReporter;
import dev.guarded.autoconfigure.caller.CallerContext;
import dev.guarded.autoconfigure.config.GuardedSettings;
import dev.guarded.core.classify.Classifier;
import dev.guarded.core.nest.Nesting;
import dev.guarded.core.report.Alerts;
import dev.guarded.core.report.Dispatcher;
import dev.guarded.core.report.Ledger;
import dev.guarded.core.report.ReportingPolicy;
import dev.guarded.core.report.Reports;
import dev.guarded.core.time.TimeSource;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/** The reporting pipeline. */
@AutoConfiguration
public final class ReportingAutoConfiguration {

    @Bean
    ReportingPolicy guardedReportingPolicy(GuardedSettings settings) {
        return settings.reporting();
    }

    @Bean
    Ledger guardedLedger(TimeSource time) {
        return new Ledger(time);
    }

    @Bean
    @ConditionalOnMissingBean
    ReporterChoice guardedReporterChoice() {
        return reporter -> true;
    }

    @Bean
    Dispatcher guardedDispatcher(
            ReportingPolicy policy,
            TimeSource time,
            Nesting nesting,
            ObjectProvider<ErrorReporter> beans,
            GuardedSettings settings,
            ReporterChoice choice) {
        Optional<ErrorReporter> webhook = WebhookReporter.of(settings.global(), time);
        return new Dispatcher(
                policy,
                time,
                nesting,
                () -> Stream.concat(beans.orderedStream(), webhook.stream())
                        .filter(choice::uses)
                        .toList());
    }

    @Bean
    Reports guardedReports(
            ReportingPolicy policy,
            TimeSource time,
            Classifier classifier,
            Nesting nesting,
            Dispatcher dispatcher,
            Ledger ledger,
            CallerContext caller) {
        return new Reports(policy, time, classifier, nesting, dispatcher, ledger, caller::describe);
    }

    @Bean
    Alerts guardedAlerts(ReportingPolicy policy, TimeSource time, Dispatcher dispatcher) {
        return new Alerts(policy, time, dispatcher);
    }

    @Bean
    ReportingLifecycle guardedReportingLifecycle(
            Reports reports, Dispatcher dispatcher, ReportingPolicy policy, TimeSource time) {
        return new ReportingLifecycle(reports, dispatcher, policy, time);
    }
}
