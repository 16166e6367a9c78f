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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theMessageOfAFailureThatIsKeptFromReportersIsNotInTheAlert(boolean byProperty) {
        Patients patients = rig.with("guarded.reporting.ignore=" + (byProperty ? "java.net.ConnectException" : ""))
                .start(Patients.class)
                .bean(Patients.class);

        rig.run(byProperty ? patients::usual : patients::unreported);

        assertThat(rig.alerts()).containsExactly(Alert.Kind.BREAKER_OPENED);
        assertThat(rig.inbox.alerts.get(0).message()).endsWith("java.net.ConnectException");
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

    static class Patients {

        @Guarded("backend")
        public String usual() throws ConnectException {
            throw new ConnectException("No record of patient 4711");
        }

        @Guarded(value = "backend", report = false)
        public String unreported() throws ConnectException {
            return usual();
        }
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
