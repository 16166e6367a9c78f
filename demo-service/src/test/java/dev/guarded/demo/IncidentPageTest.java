package dev.guarded.demo;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.jayway.jsonpath.DocumentContext;
import com.jayway.jsonpath.JsonPath;
import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Route;
import dev.guarded.Guards;
import java.net.ConnectException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.web.client.RestClient;

/** What the console shows to an operator who opens it when an incident is already under way. */
@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "guarded.defaults.retry.max-attempts=1",
            "guarded.defaults.circuit-breaker.open-for=1h",
            "guarded.defaults.timeout=1m",
            "guarded.guards.stuck.timeout=50ms"
        })
class IncidentPageTest {

    private static final String MARKUP = "<img src=x onerror=alert(1)>";

    @RegisterExtension
    static final Chromium CHROMIUM = new Chromium();

    @LocalServerPort
    private int port;

    @Autowired
    private Guards guards;

    @Test
    void theChartIsFullAndTheCauseStandsAboveItsRejectionsEvenOnAPhone() {
        fail("warehouse", 500);

        Page console = CHROMIUM.open(
                url("/actuator/guardedconsole"), new Browser.NewContextOptions().setViewportSize(390, 800));
        console.getByLabel("Search failures").fill("warehouse");

        Locator guard = console.locator("[data-guard=warehouse]");
        assertThat(guard.locator(".chart")).hasAttribute("aria-label", "500 failed");
        assertThat(guard.locator("[data-outcome=failed]")).hasAttribute("d", Pattern.compile("^M"));
        assertThat(guard).containsText("5 network, 495 rejected");
        Locator kinds = console.locator(".kind > summary");
        assertThat(kinds.locator(".number")).hasText(new String[] {"× 5", "× 495"});
        assertThat(kinds.first()).containsText("ConnectException: refused");
        kinds.first().click();
        assertThat(console.locator(".kind[open] .report .number")).hasText(new String[] {"× 2", "", "", ""});
        Assertions.assertThat(
                        console.evaluate(
                                "[...document.querySelectorAll('html, main .scroll')].some(box => box.scrollWidth > box.clientWidth)"))
                .isEqualTo(false);
    }

    @Test
    void aGuardWithAbandonedAttemptsSaysSo() {
        catchThrowable(guards.get("stuck").callAsync(() -> new CompletableFuture<>().minimalCompletionStage())::join);

        Page console = CHROMIUM.open(url("/actuator/guardedconsole"));

        assertThat(console.locator("[data-guard=stuck]")).containsText("1 abandoned attempt still running");
    }

    @Test
    void aGuardBeyondTheLimitOfChartsGetsItsChartWhenItIsFilteredFor() {
        IntStream.range(100, 250)
                .forEach(number -> guards.get("tenant-" + number).call(() -> "ok"));
        Page console = CHROMIUM.open(url("/actuator/guardedconsole"));
        Locator last = console.locator("[data-guard=tenant-249]");
        assertThat(last.getByText("Filter by name")).isVisible();

        console.getByLabel("Filter guards by name").fill("Tenant-24");

        assertThat(last.locator(".chart")).isVisible();
        assertThat(last.locator("[data-outcome=success]")).hasAttribute("d", Pattern.compile("^M"));
    }

    @Test
    void droppedReportsAndTheFailureBehindABreakerAreShownAsText() {
        fail("billing", 10);
        Page console = CHROMIUM.open(url("/actuator/guardedconsole"));
        assertThat(console.locator("#failures")).containsText("Guard 'billing' rejected");

        answer(
                console,
                view -> view.put("$", "folding", 7)
                        .put("$", "reporters", List.of(reporter("log", 0), reporter(MARKUP, 1200)))
                        .put(
                                "failureKinds[?(@.category == 'REJECTED')]",
                                "openedBy",
                                "java.io.IOException: " + MARKUP));

        assertThat(console.locator("#dropped"))
                .hasText("The reporter " + MARKUP + " has missed 1,200 failures since start-up.");
        assertThat(console.locator("#folding")).containsText("7 failures");
        assertThat(console.locator("#failures")).containsText("Opened by IOException: " + MARKUP);
        assertThat(console.locator("img")).hasCount(0);

        answer(console, view -> view.<Map<String, Object>>json().keySet().removeAll(List.of("reporters", "folding")));

        assertThat(console.locator("#dropped")).isHidden();
        assertThat(console.locator("#folding")).isEmpty();
        assertThat(console.locator("#notice")).isHidden();
    }

    /** Answers the page's polls with a changed copy of the endpoint's answer. */
    private void answer(Page console, Consumer<DocumentContext> change) {
        DocumentContext view = JsonPath.parse(RestClient.create(url("/actuator/guarded?brief=true"))
                .get()
                .retrieve()
                .body(String.class));
        change.accept(view);
        console.route(
                Pattern.compile("brief=true"),
                route -> route.fulfill(new Route.FulfillOptions().setBody(view.jsonString())));
    }

    private static Map<String, Object> reporter(String name, int dropped) {
        return Map.of("name", name, "delivered", 1, "dropped", dropped, "queued", 0);
    }

    private void fail(String guard, int times) {
        for (int call = 0; call < times; call++) {
            catchThrowable(() -> guards.get(guard).call(() -> {
                throw new ConnectException("refused");
            }));
        }
    }

    private String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }
}
