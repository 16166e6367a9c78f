package com.example.plain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.Guarded;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Import;
import org.springframework.resilience.annotation.EnableResilientMethods;
import org.springframework.resilience.annotation.Retryable;

@ExtendWith(OutputCaptureExtension.class)
class FrameworkRetryTest {

    @Test
    void aRetryableThatIsLeftBesideGuardedGetsAWarning(CapturedOutput output) {
        SpringApplication.run(Application.class).close();

        assertThat(output.getOut())
                .contains("Stock.both", "Spring Framework's @Retryable")
                .doesNotContain("Stock.moved(");
    }

    @EnableAutoConfiguration
    @EnableResilientMethods
    @Import(Stock.class)
    static class Application {}

    static class Stock {

        @Guarded
        @Retryable
        public void both() {}

        @Guarded
        public void moved() {}
    }
}
