package dev.guarded.demo;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.web.client.RestClient;

/** The {@code overloaded} mode. No time limit or breaker acts here, so a slow machine only makes it take longer. */
@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "shop.longest-overload=10m",
            "guarded.guards.recommendations.timeout=1m",
            "guarded.guards.recommendations.circuit-breaker.enabled=false"
        })
class OverloadPageTest {

    private static final Pattern BELOW_40 = Pattern.compile("limit [1-3]?[0-9](?![0-9])");
    private static final Pattern AT_LEAST_80 = Pattern.compile("limit ([89][0-9]|[0-9]{3})");

    @RegisterExtension
    static final Chromium CHROMIUM = new Chromium();

    @LocalServerPort
    private int port;

    @Test
    @Timeout(600)
    void theLimitFallsUnderTheCrowdAndComesBackAndTheCrowdLeaves() {
        LocatorAssertions.ContainsTextOptions patiently =
                new LocatorAssertions.ContainsTextOptions().setTimeout(120_000);
        Page shop = CHROMIUM.open("http://127.0.0.1:" + port);
        Page console =
                shop.waitForPopup(() -> shop.getByText("Open the console").click());
        Locator row = console.locator("[data-guard=recommendations]");

        shop.locator("#mode-recommendations").selectOption("overloaded");

        assertThat(row.locator(".running")).containsText(BELOW_40, patiently);
        assertThat(row.locator(".calls")).containsText(BELOW_40, patiently);

        shop.locator("#mode-recommendations").selectOption("healthy");

        assertThat(row.locator(".running")).containsText(AT_LEAST_80, patiently);
        AtomicReference<String> last = new AtomicReference<>("");
        await().atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> {
                    String status = RestClient.create("http://127.0.0.1:" + port + "/api/backends/recommendations")
                            .get()
                            .retrieve()
                            .body(String.class);
                    return status.equals(last.getAndSet(status));
                });
    }
}
