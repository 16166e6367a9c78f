package dev.guarded.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The system's Chromium. Without one the tests are skipped, unless {@code -Dbrowser.required} is given. */
final class Chromium implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {

    private final List<String> scriptErrors = new ArrayList<>();

    private Playwright playwright;
    private Browser browser;

    @Override
    public void beforeAll(ExtensionContext test) {
        Optional<Path> executable = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
        assertThat(executable.isPresent() || !Boolean.getBoolean("browser.required"))
                .as("Chromium is required, but is not on the PATH")
                .isTrue();
        if (executable.isPresent()) {
            playwright = Playwright.create(
                    new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
            browser = playwright
                    .chromium()
                    .launch(new BrowserType.LaunchOptions()
                            .setExecutablePath(executable.get())
                            .setArgs(List.of("--disable-gpu", "--disable-quic")));
            PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
        } else {
            // Bypasses System.err, which the build redirects to a file.
            new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8)
                    .println("Skipping the browser tests: Chromium is not on the PATH.");
        }
    }

    Page open(String url, Browser.NewContextOptions options) {

        assumeTrue(browser != null, "Chromium is not on the PATH");
        Page page = browser.newContext(options).newPage();
        page.onPageError(scriptErrors::add);
        page.onConsoleMessage(message -> {
            if (message.text().contains("Content Security Policy")) {
                scriptErrors.add(message.text());
            }
        });
        page.onDialog(Dialog::accept);
        page.navigate(url);
        return page;
    }

    Page open(String url) {
        return open(url, new Browser.NewContextOptions());
    }

    @Override
    public void afterEach(ExtensionContext test) {
        if (browser != null) {
            List.copyOf(browser.contexts()).forEach(BrowserContext::close);
        }
        List<String> unexpected = scriptErrors.stream()
                .filter(error -> !error.contains("on purpose"))
                .toList();
        scriptErrors.clear();
        assertThat(unexpected).isEmpty();
    }

    @Override
    public void afterAll(ExtensionContext test) {
        if (playwright != null) {
            playwright.close();
        }
    }
}
