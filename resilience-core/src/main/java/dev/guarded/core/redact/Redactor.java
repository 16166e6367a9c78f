package dev.guarded.core.redact;

import java.util.List;
import java.util.regex.Pattern;

/** Redacts and caps text before any reporter sees it. */
public final class Redactor {

    public static final String MASK = "[redacted]";

    public static final int MAX_LENGTH = 2000;

    private static final int MAX_SCANNED = 4 * MAX_LENGTH;
    private static final int CUT_MARGIN = 512;

    // Each is anchored at the start of its token and possessive, so none can backtrack.
    private static final List<Pattern> TOKENS = List.of(
            Pattern.compile("-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[\\w\\s+/=\\\\:,-]*+"),
            Pattern.compile("(?<=(?i:bearer)[ \\t]{1,4}|(?i:bearer)%20)[\\w.~+/=-]{8,}+"),
            Pattern.compile("(?<=hooks\\.slack\\.com/|discord\\.com/api/webhooks/|api\\.telegram\\.org/bot)[\\w/:-]++"),
            Pattern.compile("eyJ[\\w-]{8,}+(?:\\.[\\w-]*+){0,4}+"),
            Pattern.compile(
                    "(?<![\\w-])(?:[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|xox[abprs]-|AKIA|AIza)[\\w-]{12,}+"),
            Pattern.compile(
                    "(?<![\\p{L}\\p{N}._+-])[\\p{L}\\p{N}._+-]++(?:@|%40)[\\p{L}\\p{N}-]++(?:\\.[\\p{L}\\p{N}-]++){0,8}\\.\\p{L}{2,}+"));

    private final SecretKeys keys;
    private final List<Pattern> patterns;

    /** Adds the application's own key names and patterns to the built-in ones. */
    public Redactor(List<String> keys, List<Pattern> patterns) {
        this.keys = new SecretKeys(keys);
        this.patterns = List.copyOf(patterns);
    }

    /** Returns the text redacted and at most {@link #MAX_LENGTH} long. */
    public String redact(String text) {
        boolean cut = text.length() > MAX_SCANNED;
        String safe = cut ? text.substring(0, MAX_SCANNED) : text;
        for (Pattern pattern : patterns) {
            safe = MeteredText.replace(safe, pattern, MASK);
        }
        safe = new KeyValues(UrlCredentials.redact(safe, MASK), keys, MASK).redact();
        for (Pattern token : TOKENS) {
            safe = token.matcher(safe).replaceAll(MASK);
        }
        safe = CardNumbers.redact(safe, MASK);
        // Truncation can split a secret so that no pattern matches it, so the end of a truncated text is dropped too.
        int end = Math.min(MAX_LENGTH, cut ? Math.max(0, safe.length() - CUT_MARGIN) : safe.length());
        return end == safe.length() && !cut ? safe : shorten(safe, end);
    }

    /** Returns a named value redacted, and wholly so if the name is that of a secret. */
    public String redact(String name, String value) {
        return keys.matches(name) ? MASK : redact(value);
    }

    private static String shorten(String text, int length) {
        int end = Math.max(0, length - 1);
        return text.substring(0, end > 0 && Character.isHighSurrogate(text.charAt(end - 1)) ? end - 1 : end) + "…";
    }
}
