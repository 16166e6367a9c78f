package dev.guarded.autoconfigure.sentry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.guarded.autoconfigure.fixture.Partner;
import dev.guarded.autoconfigure.fixture.Partner.CallsInConstructor;
import dev.guarded.autoconfigure.fixture.Partner.CallsWhenDestroyed;
import java.net.ConnectException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;

class SentryLifecycleTest extends SentryApp {

    @Test
    void aFailureThatStopsStartUpReachesSentryOnce() {
        assertThatThrownBy(() -> start(WebApplicationType.SERVLET, List.of(Partner.class, CallsInConstructor.class)))
                .hasRootCauseInstanceOf(ConnectException.class);

        assertThat(sentry.events()).singleElement().asString().contains("from a constructor", "\"guard\":\"partner\"");
    }

    @Test
    void soDoesOneInADestroyMethod() {
        start(WebApplicationType.SERVLET, List.of(Partner.class, CallsWhenDestroyed.class));

        app.context().close();

        assertThat(sentry.events()).singleElement().asString().contains("from a destroy method");
    }
}
