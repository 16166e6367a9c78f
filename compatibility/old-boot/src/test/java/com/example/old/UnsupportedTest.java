package com.example.old;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.net.httpserver.HttpServer;
import dev.guarded.Guarded;
import dev.guarded.Guards;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

@ExtendWith(OutputCaptureExtension.class)
class UnsupportedTest {

    private HttpServer sentry;

    @BeforeEach
    void startSentry() throws IOException {
        sentry = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        sentry.start();
    }

    @AfterEach
    void stopSentry() {
        sentry.stop(0);
    }

    @Test
    void theUserIsToldTheVersionFoundTheOneNeededAndTheFix(CapturedOutput log) {
        Throwable failure = catchThrowable(() -> start().close());

        assertThat(failure == null).isEqualTo(Boolean.getBoolean("expected.start"));
        assertThat(failure == null ? log.getAll() : failure.getMessage())
                .contains(System.getProperty("expected.message"));
    }

    @Test
    void switchedOffItStartsAndMakesPlainCalls() {
        try (ConfigurableApplicationContext context = start("--guarded.enabled=false")) {
            assertThatThrownBy(context.getBean(Application.class)::stock).isInstanceOf(ConnectException.class);
            assertThat(context.getBean(Guards.class).get("inventory").call(() -> "plain"))
                    .isEqualTo("plain");
        }
    }

    private ConfigurableApplicationContext start(String... arguments) {
        return new SpringApplicationBuilder(Application.class)
                .properties(
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "sentry.dsn=http://key@127.0.0.1:" + sentry.getAddress().getPort() + "/1")
                .run(arguments);
    }

    @EnableAutoConfiguration
    static class Application {

        @Guarded(silent = true)
        String stock() throws IOException {
            throw new ConnectException();
        }
    }
}
