package dev.guarded.autoconfigure.config;

import static dev.guarded.autoconfigure.config.Formats.FLAG;
import static dev.guarded.autoconfigure.config.Formats.count;
import static dev.guarded.autoconfigure.config.Formats.time;

import java.net.URI;
import java.time.Duration;
import java.util.regex.Pattern;

/** The keys directly under {@code guarded}. They are read once, at start-up. */
public final class GlobalKeys {

    public static final Keys ALL = new Keys();

    public static final Setting<Boolean> ENABLED = ALL.add(
            "enabled", FLAG, "true", "Whether the library acts at all. If not, guarded methods are plain calls.");
    public static final Setting<Boolean> CHAOS =
            ALL.add("chaos.enabled", FLAG, "false", "Whether guards may inject failures and latency.");

    static final Setting<Integer> BURST = ALL.add(
            "reporting.burst",
            count(1, Integer.MAX_VALUE),
            "3",
            "Reports that a kind of failure gets at once. The rest fold into one per window.");
    static final Setting<Duration> WINDOW = ALL.add(
            "reporting.window", time(Duration.ofMillis(1)), "1m", "Window of folding and of the alert threshold.");
    static final Setting<Integer> QUEUE_SIZE =
            ALL.add("reporting.queue-size", count(1, 1_000_000), "1000", "Reports that may wait for each reporter.");
    static final Setting<Duration> SHUTDOWN_TIMEOUT = ALL.add(
            "reporting.shutdown-timeout", time(Duration.ZERO), "5s", "How long shutdown waits for pending reports.");
    static final Setting<Integer> ALERT_THRESHOLD = ALL.add(
            "reporting.alert-threshold",
            count(1, Integer.MAX_VALUE).orNone(),
            "10",
            "Failures of one guard in a window that raise an alert.");
    static final Setting<Object> IGNORE = ALL.add(
            "reporting.ignore", Formats.EXCEPTIONS, "", "Exception classes that are neither reported nor logged.");
    static final Setting<String> REDACT_KEYS =
            ALL.add("reporting.redact.keys", Formats.WORDS, "", "More names whose values are secret.");
    static final Setting<Pattern> REDACT_PATTERNS =
            ALL.add("reporting.redact.patterns", Formats.PATTERNS, "", "More regular expressions to mask.");
    public static final Setting<URI> WEBHOOK_URL =
            ALL.add("reporting.webhook.url", Formats.URL, "", "Where to post reports and alerts as JSON.");
    public static final Setting<String> WEBHOOK_HEADERS =
            ALL.add("reporting.webhook.headers", Formats.HEADERS, "", "Headers to send with each post.");

    public static final Setting<Boolean> PROBLEM_DETAILS = ALL.add(
            "web.problem-details",
            FLAG,
            "true",
            "Answer with problem details when a failure from a guard is not handled.");
    public static final Setting<Boolean> HANDLE_ALL =
            ALL.add("web.handle-all", FLAG, "false", "Do so for every exception that is not handled.");
    public static final Setting<Boolean> DEGRADED_HEADER = ALL.add(
            "web.degraded-header",
            FLAG,
            "false",
            "Name the guards that served a stale or fallback value in a Guarded-Degraded header.");
    public static final Setting<Boolean> BROWSER_ERRORS =
            ALL.add("web.browser-errors.enabled", FLAG, "false", "Accept error reports from a front end.");
    public static final Setting<String> BROWSER_ERRORS_PATH =
            ALL.add("web.browser-errors.path", Formats.PATH, "/api/errors", "Where the front end posts them.");

    public static final Setting<Boolean> FLEET = ALL.add(
            "fleet.enabled",
            FLAG,
            "false",
            "Share limits and operators' commands with the other replicas, through Redis.");

    private GlobalKeys() {}
}
