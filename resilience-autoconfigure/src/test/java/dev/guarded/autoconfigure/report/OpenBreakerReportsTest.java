package dev.guarded.autoconfigure.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.Alert;
import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.Guarded;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.report.LogReporter;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OpenBreakerReportsTest {

    @RegisterExtension
    final Rig rig = new Rig().with(".retry.max-attempts=1", ".circuit-breaker.minimum-calls=1", ".max-keys=1");

    @Test
    void theAlertAndEachRejectionNameTheFailureBehindThemRedacted() {
        rig.start();

        for (int call = 0; call < 2; call++) {
            rig.run(() -> rig.guard("backend").call(() -> {
                throw new ConnectException("Refused for password=hunter2");
            }));
        }

        String cause = "java.net.ConnectException: Refused for password=[redacted]";
        ErrorReport rejection = rig.reports().get(1);
        assertThat(rejection.category()).isEqualTo(Category.REJECTED);
        assertThat(rejection.context()).containsEntry("openedBy", cause);
        assertThat(LogReporter.summary(rejection)).contains(cause);
        assertThat(rig.inbox.alerts)
                .singleElement()
                .extracting(Alert::message)
                .asString()
                .endsWith(cause);
    }

    @Test
    void anOpenKeyThatIsEvictedHasNotRecovered() {
        Tenants tenants = rig.start(Tenants.class).bean(Tenants.class);

        rig.run(() -> tenants.call("down"));
        for (int tenant = 0; tenant < 50; tenant++) {
            for (int call = 0; call < 5; call++) {
                tenants.call("tenant-" + tenant);
            }
        }

        assertThat(rig.run(() -> tenants.call("down")))
                .as("a fresh breaker admits it")
                .isInstanceOf(UncheckedIOException.class);
        assertThat(rig.alerts()).containsExactly(Alert.Kind.BREAKER_OPENED, Alert.Kind.BREAKER_OPENED);
    }

    static class Tenants {

        @Guarded(value = "backend", key = "#p0")
        public String call(String tenant) {
            if (tenant.equals("down")) {
                throw new UncheckedIOException(new ConnectException());
            }
            return "ok";
        }
    }
}
