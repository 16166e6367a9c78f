package dev.guarded.test;

import dev.guarded.autoconfigure.config.LiveSettings;
import dev.guarded.core.engine.GuardRegistry;
import dev.guarded.core.report.Alerts;
import dev.guarded.core.report.ReportPipeline;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;

/** Imported by {@link AutoConfigureGuards} alone. */
@AutoConfiguration
final class TestKitAutoConfiguration {

    @Bean
    Recorder guardedRecorder() {
        return new Recorder();
    }

    @Bean
    GuardsTester guardsTester(
            GuardRegistry guards, Recorder recorder, ReportPipeline reports, Alerts alerts, LiveSettings settings) {
        return new GuardsTester(guards, recorder, reports, alerts, settings);
    }
}
