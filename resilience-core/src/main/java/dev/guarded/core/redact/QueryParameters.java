package dev.guarded.core.redact;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Masks secret parameters in text that is known to be a query, where only {@code &} ends a value. */
final class QueryParameters {

    private static final Pattern PARAMETER = Pattern.compile("[?#]?+(?:amp;)?+([^&=]*+)=?+([^&]*+)");
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");

    private QueryParameters() {}

    static void find(ScannedText text, SecretKeys keys) {
        Matcher parameter = PARAMETER.matcher(text);
        while (parameter.find()) {
            if (keys.matchesInQuery(decode(parameter.group(1)))) {
                text.mask(parameter.start(2), parameter.end(2));
            }
        }
    }

    /** Unlike {@code URLDecoder}, this accepts a malformed escape. */
    private static String decode(String name) {
        return ESCAPE.matcher(name)
                .replaceAll(
                        escape -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16))));
    }
}
