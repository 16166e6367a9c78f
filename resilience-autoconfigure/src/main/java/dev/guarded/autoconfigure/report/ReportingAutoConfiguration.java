package dev.guarded.autoconfigure.report;

import dev.guarded.ErrorReporter;
import dev.guarded.autoconfigure.caller.CallerContext;
import dev.guarded.autoconfigure.config.GuardedSettings;
import dev.guarded.core.classify.Classifier;
import dev.guarded.core.host.Rehearsal;
import dev.guarded.core.nest.Nesting;
import dev.guarded.core.report.Alerts;
import dev.guarded.core.report.Dispatcher;
import dev.guarded.core.report.Ledger;
import dev.guarded.core.report.ReportingPolicy;
import dev.guarded.core.report.Reports;
import dev.guarded.core.report.Subscriber;
import dev.guarded.core.time.TimeSource;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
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

    /** In a test, only the reporters that stay inside the JVM are used. */
    @Bean
    Dispatcher guardedDispatcher(
            ReportingPolicy policy,
            TimeSource time,
            Nesting nesting,
            ObjectProvider<Subscriber> own,
            ObjectProvider<ErrorReporter> beans,
            GuardedSettings settings,
            ObjectProvider<Rehearsal> rehearsal) {
        Optional<ErrorReporter> webhook = WebhookReporter.of(settings.global(), time);
        Supplier<Stream<Subscriber>> all = () -> Stream.concat(
                own.orderedStream(),
                Stream.concat(beans.orderedStream(), webhook.stream()).map(Subscriber::of));
        return new Dispatcher(
                policy,
                time,
                nesting,
                () -> all.get()
                        .filter(one -> rehearsal.getIfUnique() == null || one.staysInJvm())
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
