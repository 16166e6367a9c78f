package dev.guarded.demo;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import dev.guarded.Guards;
import dev.guarded.test.AutoConfigureGuards;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.web.client.RestClient;

@AutoConfigureGuards
@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "guarded.defaults.circuit-breaker.open-for=3s",
            "guarded.defaults.timeout=1m",
            "guarded.guards.payments.timeout=1m",
            "guarded.guards.prices.timeout=2s"
        })
class PagesTest {

    @RegisterExtension
    static final Chromium CHROMIUM = new Chromium();

    @LocalServerPort
    private int port;

    @Autowired
    private Guards guards;

    @AfterEach
    void heal() {
        Stream.of("prices", "inventory", "reviews", "recommendations", "payments")
                .forEach(name -> RestClient.create(url("/api/backends/"))
                        .put()
                        .uri(name + "/healthy")
                        .retrieve()
                        .toBodilessEntity());
    }

    @Test
    void aBrokenBackendDegradesItsWidgetOpensItsBreakerAndRecoversWhenHealed() {
        Page shop = CHROMIUM.open(url("/"));
        Page console =
                shop.waitForPopup(() -> shop.getByText("Open the console").click());
        Locator row = console.locator("[data-guard=inventory]");
        assertThat(shop.locator("#stock")).containsText("12 in stock");

        shop.getByLabel("inventory").selectOption("down");
        shop.getByText("Send steady traffic").click();

        assertThat(shop.locator("#stock")).containsText("Unknown");
        assertThat(shop.locator("#rating")).containsText("128 reviews");
        assertThat(row.locator(".pill")).hasText("open");
        assertThat(row.locator(".chart")).hasAttribute("aria-label", Pattern.compile("[0-9]+ fallback"));
        assertThat(console.locator("#guards tbody tr").first()).hasAttribute("data-guard", "inventory");

        shop.getByLabel("inventory").selectOption("healthy");

        assertThat(shop.locator("#stock")).containsText("12 in stock");
        assertThat(row.locator(".pill")).hasText("closed");
    }

    @Test
    void eachWidgetLoadsWithASkeletonAndFailsInItsOwnWay() {
        Page shop = CHROMIUM.open(url("/"));
        assertThat(shop.locator("#price")).containsText("49.00");

        shop.getByLabel("prices").selectOption("slow");
        assertThat(shop.locator("#price .skeleton").first()).isVisible();
        assertThat(shop.locator("#price")).containsText("Last known price");
        shop.getByLabel("recommendations").selectOption("throttling");
        assertThat(shop.locator("#recommendations")).isHidden();
        shop.locator("#mode-reviews").selectOption("garbage");
        assertThat(shop.locator("#rating")).containsText("Reviews are unavailable right now.");

        heal();
        shop.getByText("Try again").click();
        assertThat(shop.locator("#rating")).containsText("128 reviews");
    }

    @Test
    void aFailedOrderShowsAnErrorIdThatLeadsToItsAttemptsAndStack() {
        Page shop = CHROMIUM.open(url("/"));
        shop.getByLabel("payments").selectOption("down");
        await().until(() -> RestClient.create()
                .get()
                .uri(url("/api/backends/payments"))
                .retrieve()
                .body(String.class)
                .contains("down"));

        shop.getByText("Place order").click();
        assertThat(shop.locator("#toast")).containsText("could not confirm");
        Page console = shop.waitForPopup(() -> shop.locator("#toast a").click());

        assertThat(console.locator("#failures .report")).hasCount(1);
        assertThat(console.locator("#failures .detail")).isVisible();
        assertThat(console.locator("#failures .detail"))
                .containsText(Pattern.compile(
                        "all attempts are used.*1\\. unavailable after.*Payments\\.charge", Pattern.DOTALL));
    }

    @Test
    void theShopsOwnScriptErrorsAreReportedAndExceptionTextStaysText() {
        String markup = "<img src=x onerror=alert(1)></script>";
        guards.report(new IllegalStateException(markup));
        Page shop = CHROMIUM.open(url("/"));
        assertThat(shop.locator("#stock")).containsText("in stock");

        shop.getByText("Throw a script error").click();
        Page console = CHROMIUM.open(url("/actuator/guardedconsole"));
        Locator kind = console.locator(".kind", new Page.LocatorOptions().setHasText(markup));
        kind.locator("summary").first().press("Enter");
        kind.locator(".report summary").press("Enter");

        assertThat(console.locator("#failures")).containsText("threw this on purpose");
        assertThat(kind.locator(".detail")).containsText(markup);
        assertThat(console.locator("img")).hasCount(0);
    }

    @Test
    void theControlsWorkByKeyboardAndKeepTheFocusWhenRowsMove() {
        Page console = CHROMIUM.open(url("/actuator/guardedconsole"));
        Locator state = console.locator("[data-guard=reviews] .pill");

        console.getByLabel("Open reviews").press("Enter");
        assertThat(state).hasText("forced-open");
        assertThat(console.getByLabel("Open reviews")).isFocused();
        console.keyboard().press("Tab");
        console.keyboard().press("Enter");
        assertThat(state).hasText("closed");
        console.keyboard().press("Tab");
        console.keyboard().press("Enter");

        Locator attempts = console.locator("input[aria-label='retry.max-attempts']");
        attempts.fill("0");
        attempts.press("Enter");
        assertThat(console.locator("#policy-message")).containsText("0 is out of range");
        attempts.fill("5");
        attempts.press("Enter");
        assertThat(console.locator("#policy-rows")).containsText("live change");
        console.getByLabel("Unset retry.max-attempts").press("Enter");
        assertThat(attempts).hasValue("3");
    }

    @Test
    void theConsoleCopesWith200GuardsInTheDarkLoadsNothingElseAndSaysWhenTheServiceIsGone() {
        IntStream.range(0, 200).forEach(number -> guards.get("tenant-" + number));
        Page console = CHROMIUM.open(
                url("/actuator/guardedconsole"), new Browser.NewContextOptions().setColorScheme(ColorScheme.DARK));

        assertThat(console.locator("#guards tbody tr")).hasCount(205);
        assertThat(console.locator("body")).hasCSS("background-color", "rgb(17, 20, 27)");
        console.getByLabel("Filter guards by name").fill("tenant-19");
        assertThat(console.locator("#guards tbody tr")).hasCount(11);
        Assertions.assertThat(
                        (List<?>) console.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)"))
                .isNotEmpty()
                .allMatch(name -> name.toString().startsWith(url("/actuator/guarded?brief=true")));

        console.context().setOffline(true);
        assertThat(console.locator("#notice")).containsText("The service is unreachable");
        console.context().setOffline(false);
        assertThat(console.locator("#notice")).isHidden();
    }

    private String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }
}
