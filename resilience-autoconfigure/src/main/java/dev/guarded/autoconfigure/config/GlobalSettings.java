package dev.guarded.autoconfigure.config;

import static dev.guarded.core.policy.Property.Syntax.PATH;

import dev.guarded.core.policy.Property;
import dev.guarded.core.policy.PropertyGroup;
import dev.guarded.core.report.ReportingPolicy;
import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The properties under {@code guarded} that belong to no guard. They are read once, at start-up. */
public record GlobalSettings(
        @Property(builtIn = "true", doc = "Whether the library acts at all. If not, guarded methods are plain calls.")
        boolean enabled,

        Chaos chaos,
        ReportingPolicy reporting,

        @PropertyGroup(key = "reporting.webhook", type = Webhook.class)
        Webhook webhook,

        Web web,
        Fleet fleet) {

    /** The permission for every guard's {@code chaos} keys. */
    public record Chaos(
            @Property(builtIn = "false", doc = "Whether guards may inject failures and latency.")
            boolean enabled) {}

    /** The reporter that posts to a URL. */
    public record Webhook(
            @Property(off = "\"\"", doc = "Where to post reports and alerts as JSON.") @Nullable
            URI url,

            @Property(doc = "Headers to send with each post.")
            Map<String, String> headers,

            @Property(builtIn = "json", doc = "What a post holds: all fields, or only a text.")
            Format format) {

        /** What a post's JSON holds. */
        public enum Format {
            JSON,
            TEXT
        }
    }

    /** What the application's HTTP clients see. */
    public record Web(
            @Property(builtIn = "true", doc = "Answer with problem details when a failure from a guard is not handled.")
            boolean problemDetails,

            @Property(builtIn = "false", doc = "Do so for every exception that is not handled.")
            boolean handleAll,

            @Property(
                    builtIn = "false",
                    doc = "Name the guards that served a stale or fallback value in a Guarded-Degraded header.")
            boolean degradedHeader,

            BrowserErrors browserErrors) {}

    /** The route for a front end's errors. */
    public record BrowserErrors(
            @Property(builtIn = "false", doc = "Accept error reports from a front end.")
            boolean enabled,

            @Property(builtIn = "/api/errors", syntax = PATH, doc = "Where the front end posts them.")
            String path) {}

    /** What replicas do together. */
    public record Fleet(
            @Property(
                    builtIn = "false",
                    doc = "Share limits and operators' commands with the other replicas, through Redis.")
            boolean enabled) {}
}
