package dev.guarded.autoconfigure.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.ErrorReport;
import dev.guarded.ErrorReporter;
import dev.guarded.Guarded;
import dev.guarded.Guards;
import dev.guarded.autoconfigure.fixture.Inbox;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.report.ReportDispatcher;
import dev.guarded.core.report.ReporterCounts;
import java.net.ConnectException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;

@ExtendWith(OutputCaptureExtension.class)
class ReporterNamesTest {

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void aReporterWithoutAClassOfItsOwnGoesByItsBeansName(CapturedOutput log) {
        rig.start(Reporters.class);

        rig.bean(Guards.class).report(new ConnectException());
        rig.reports();

        assertThat(rig.bean(ReportDispatcher.class).counts())
                .contains(
                        new ReporterCounts("pager", 0, 1, 0),
                        new ReporterCounts("audit", 1, 0, 0),
                        new ReporterCounts("proxied", 1, 0, 0),
                        new ReporterCounts(Inbox.class.getName(), 1, 0, 0));
        assertThat(log).contains("The reporter pager failed to deliver");
    }

    static class Reporters {

        @Bean
        ErrorReporter pager() {
            return report -> {
                throw new IllegalStateException("No signal");
            };
        }

        @Bean
        ErrorReporter audit() {
            return report -> {};
        }

        @Bean
        Mailer proxied() {
            return new Mailer();
        }
    }

    static class Mailer implements ErrorReporter {

        @Override
        @Guarded("mail")
        public void report(ErrorReport report) {}
    }
}
