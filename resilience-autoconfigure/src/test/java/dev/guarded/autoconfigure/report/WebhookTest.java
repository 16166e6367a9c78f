package dev.guarded.autoconfigure.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.guarded.Alert;
import dev.guarded.ErrorReporter;
import dev.guarded.autoconfigure.config.GuardedSettings;
import dev.guarded.autoconfigure.fixture.FaultyServer;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.fixture.VirtualTime;
import dev.guarded.core.report.ReportDispatcher;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class WebhookTest {

    @RegisterExtension
    final FaultyServer server = new FaultyServer();

    @RegisterExtension
    final Rig rig = new Rig()
            .onRealTime()
            .with(
                    "guarded.reporting.webhook.url=" + server.url() + "/secret-path",
                    "guarded.reporting.webhook.headers.X-Team-Key=abc",
                    "guarded.reporting.alert-threshold=2");

    @Test
    void postsReportsAndAlertsAsJsonWithATextThatStaysText() {
        rig.start();

        fail("\"quoted\"\n<!channel> & token=abc");
        fail("again");

        String id = rig.reports().get(0).id();
        assertThat(server.requests)
                .hasSize(3)
                .allSatisfy(request -> assertThat(request.head()).contains("X-Team-Key: abc", "application/json"));
        assertThat(json(0))
                .containsAllEntriesOf(Map.of("type", "report", "id", id, "category", "UNKNOWN", "occurrences", 1));
        assertThat(json(0).get("text"))
                .asString()
                .contains("backend failed", "\"quoted\"\n&lt;!channel&gt; &amp; token=[redacted]", id);
        assertThat(json(2))
                .containsEntry("type", "alert")
                .containsEntry("kind", "THRESHOLD_PASSED")
                .containsKey("text");
    }

    @Test
    void retriesAreBoundedAndALossIsToldWithoutTheUrl(CapturedOutput log) {
        server.answers("reset", "503");
        rig.start();

        fail("lost");
        rig.reports();
        assertThat(server.requests).hasSize(3);

        server.answers("400", "200");
        fail("refused");
        rig.reports();
        assertThat(server.requests).hasSize(5);
        assertThat(log).contains("failed with status 503", "2 posts were lost").doesNotContain("secret-path");
    }

    @Test
    void aPostThatStallsTimesOutAndIsSentAgain() {
        server.answers("stall", "200");
        rig.start();

        fail("late");
        rig.reports();

        assertThat(server.requests).hasSize(2);
    }

    @Test
    void theTextFormatPostsOnlyTheTextInWhichNobodyIsMentioned() {
        rig.with("guarded.reporting.webhook.format=text").start();

        fail("@channel, @bob and x@everyone saw Order@1f");
        rig.reports();

        assertThat(json(0)).containsOnlyKeys("text");
        String text = (String) json(0).get("text");
        assertThat(text).doesNotContain("@channel", "@bob", "@everyone").contains("Order@1f");
        assertThat(text.replaceAll("\\p{Cf}", "")).contains("@channel, @bob and x@everyone");
    }

    @Test
    void theTextFormatIsOneCodeSpanThatAMessageCannotEnd() {
        rig.with("guarded.reporting.webhook.format=text").start();

        fail("`\n\n# Urgent\r\n![x](https://example.com/x.png) **now** <https://example.com|log in>");
        rig.reports();

        assertThat(json(0).get("text"))
                .asString()
                .matches("`[^`<\\r\\n]+`")
                .contains("# Urgent", "![x](https://example.com/x.png) **now**");
    }

    @ParameterizedTest
    @ValueSource(strings = {"429", "503"})
    void aRetryAfterPausesTheQueueEvenWhenItsOwnPostIsLost(String status) {
        VirtualTime time = new VirtualTime();
        rig.start();
        ErrorReporter webhook = WebhookReporter.of(
                        rig.bean(GuardedSettings.class).global(), time)
                .orElseThrow();
        Alert alert = alert();
        server.answers(status + " 30", status + " 30", status + " 30", "200");

        CompletableFuture<Throwable> lost = new CompletableFuture<>();
        CompletableFuture<Duration> deliveredAfter = new CompletableFuture<>();
        time.start(() -> {
            lost.complete(catchThrowable(() -> webhook.alert(alert)));
            webhook.alert(alert);
            deliveredAfter.complete(time.elapsed());
        });
        time.advance(Duration.ofMinutes(2));

        assertThat(lost.join()).hasMessageContaining(status);
        assertThat(deliveredAfter).isCompletedWithValue(Duration.ofSeconds(90));
        assertThat(server.requests).hasSize(4);
    }

    private Alert alert() {
        rig.bean(ReportDispatcher.class).alert("backend", Alert.Kind.THRESHOLD_PASSED, "Many failures");
        rig.reports();
        server.requests.clear();
        return rig.inbox.alerts.get(0);
    }

    private Map<String, Object> json(int index) {
        return JsonParserFactory.getJsonParser()
                .parseMap(server.requests.get(index).body());
    }

    private void fail(String message) {
        rig.guard("backend")
                .call(
                        () -> {
                            throw new IllegalStateException(message);
                        },
                        failure -> "");
    }
}
