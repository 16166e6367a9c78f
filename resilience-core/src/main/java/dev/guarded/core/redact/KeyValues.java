package dev.guarded.core.redact;

import dev.guarded.core.policy.Names;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Masks the values of secret keys in one pass: key=value, JSON (escaped too), headers, XML elements and URL queries. */
final class KeyValues {

    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_.-]++");
    private static final Pattern SPACED_KEY = Pattern.compile("(?i)[ ]key");
    private static final Pattern SEPARATOR =
            Pattern.compile("(?:\\\\{0,3}[\"']|]|%22|&quot;)?+[ \\t]{0,16}+(=>|->|:=|[=:>]|%3[DdAa])\\s{0,64}+");
    private static final Pattern QUOTE = Pattern.compile("\\\\{0,3}[\"']");
    private static final Pattern SCHEME = Pattern.compile("(?i)(?:bearer|basic|token|digest) ++");
    private static final Pattern NEXT_PAIR = Pattern.compile("[&,;][\"']?[\\w.-]{1,64}+[\"']?[=:]|[\"'][,:})\\]]");
    private static final Set<String> SECRET_IN_QUERIES = Set.of("key", "code");
    private static final String CLOSING = "\"',;:)]}";

    private final String text;
    private final SecretKeys keys;
    private final String mask;

    KeyValues(String text, SecretKeys keys, String mask) {
        this.text = text;
        this.keys = keys;
        this.mask = mask;
    }

    String redact() {
        StringBuilder safe = new StringBuilder(text.length());
        Matcher names = NAME.matcher(text);
        int copied = 0;
        int position = 0;
        while (position < text.length() && names.find(position)) {
            Matcher spaced = at(SPACED_KEY, names.end());
            position = spaced != null && keys.matches(names.group() + "key") ? spaced.end() : names.end();
            Matcher separator = at(SEPARATOR, position);
            String name = text.substring(names.start(), position);
            if (separator == null || !isSecret(name, names.start(), separator.group(1))) {
                continue;
            }
            Matcher quote = at(QUOTE, separator.end());
            int start = quote == null ? separator.end() : quote.end();
            position = quote == null ? endOfBare(start, name, separator.group(1)) : endOfQuoted(start, quote.group());
            if (position > start) {
                safe.append(text, copied, start).append(mask);
                copied = position;
            }
        }
        return safe.append(text, copied, text.length()).toString();
    }

    private boolean isSecret(String name, int start, String separator) {
        char before = start == 0 ? ' ' : text.charAt(start - 1);
        if (separator.equals(">") && before != '<' && before != ':') {
            return false;
        }
        if (name.equals("token") && text.startsWith("nexpected ", start - "nexpected ".length())) {
            return false;
        }
        return keys.matches(name) || (SECRET_IN_QUERIES.contains(name) && (before == '?' || before == '&'));
    }

    /** In JSON inside JSON the closing quote is {@code \"}, and a quote within the value has more backslashes. */
    private int endOfQuoted(int start, String quote) {
        int escapes = quote.length() - 1;
        int backslashes = 0;
        for (int i = start; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == quote.charAt(escapes) && backslashes % (2 * escapes + 2) == escapes) {
                return i - escapes;
            }
            backslashes = c == '\\' ? backslashes + 1 : 0;
        }
        return text.length();
    }

    private int endOfBare(int start, String name, String separator) {
        if (start == text.length() || text.startsWith(mask, start)) {
            return start;
        }
        if (separator.equals(">")) {
            return firstOf("<", start);
        }
        if (text.charAt(start) == '[' || text.charAt(start) == '{') {
            int end = endOfNested(start);
            return text.startsWith(", ", end) ? end : endOfWord(end);
        }
        // A header's value runs to the end of its line, spaces and all.
        String uniform = Names.uniform(name);
        if (uniform.contains("authorization")
                || uniform.contains("cookie")
                || (separator.equals(":") && startsLine(name, start))) {
            return firstOf("\r\n", start);
        }
        Matcher scheme = at(SCHEME, start);
        return endOfWord(scheme == null ? start : scheme.end());
    }

    private boolean startsLine(String name, int valueStart) {
        int nameStart = text.lastIndexOf(name, valueStart - name.length());
        return nameStart == 0 || (nameStart > 0 && text.charAt(nameStart - 1) == '\n');
    }

    /** A password may hold {@code &} or a comma, so those end it only where the next pair begins. */
    private int endOfWord(int start) {
        int end = start;
        while (end < text.length() && !Character.isWhitespace(text.charAt(end)) && at(NEXT_PAIR, end) == null) {
            end++;
        }
        return end > start + 1 && CLOSING.indexOf(text.charAt(end - 1)) >= 0 ? end - 1 : end;
    }

    private int endOfNested(int start) {
        int depth = 0;
        for (int i = start; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"') {
                i = endOfQuoted(i + 1, "\"");
            } else if (c == '[' || c == '{') {
                depth++;
            } else if (c == ']' || c == '}') {
                depth--;
            }
            if (depth == 0) {
                return i + 1;
            }
        }
        return text.length();
    }

    private int firstOf(String characters, int start) {
        int end = start;
        while (end < text.length() && characters.indexOf(text.charAt(end)) < 0) {
            end++;
        }
        return end;
    }

    private @Nullable Matcher at(Pattern pattern, int position) {
        Matcher matcher = pattern.matcher(text).region(position, text.length());
        return matcher.lookingAt() ? matcher : null;
    }
}
