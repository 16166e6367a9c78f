package dev.guarded.autoconfigure.config;

import java.util.List;
import java.util.stream.Stream;

/**
 * What one layer says about one setting.
 *
 * @param items the parsed value, a list's elements or a map's entries; empty for {@code none}
 * @param property the full key as the user wrote it
 * @param origin where it was written, such as a file and line
 */
public record Value(List<Object> items, String text, String property, String origin) {

    /** Returns the key and place that it comes from. */
    public String source() {
        return property.startsWith("guarded.") ? subject() : origin;
    }

    static String subject(String property, String origin) {
        return property + " (" + origin + ")";
    }

    String subject() {
        return subject(property, origin);
    }

    Value plus(Value more) {
        return new Value(
                Stream.concat(items.stream(), more.items.stream()).toList(), text + ", " + more.text, property, origin);
    }
}
