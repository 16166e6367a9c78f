package dev.guarded.autoconfigure.config;

import dev.guarded.autoconfigure.diagnostics.InvalidConfigurationException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one layer says about one setting.
 *
 * @param items the parsed value, a list's elements or a map's entries; empty for {@code none}
 * @param property the full key as the user wrote it
 * @param origin where it was written, such as a file and line
 */
public record Value(List<Object> items, String text, String property, String origin) {

    /** Parses a setting's text. */
    static Value parse(Setting<?> setting, String text, String property, String origin) {
        Format<?> format = setting.format();
        if (format.clearable() && text.equalsIgnoreCase("none")) {
            return new Value(List.of(), "none", property, origin);
        }
        // A properties file or a variable may hold a list as YAML writes it.
        Stream<String> parts = format.shape() == Format.Shape.LIST
                ? Arrays.stream(text.replaceAll("^\\[|]$", "").split(",", -1))
                        .map(String::strip)
                        .filter(part -> !part.isEmpty())
                : Stream.of(text);
        try {
            return new Value(parts.<Object>map(format.parser()).toList(), text, property, origin);
        } catch (Format.BadValue bad) {
            throw new InvalidConfigurationException(
                    subject(property, origin),
                    bad.problem,
                    bad.fix + (format.clearable() ? " Write none to clear it." : ""));
        }
    }

    /** Returns the key and place that it comes from. */
    public String source() {
        return property.startsWith("guarded.") ? subject() : origin;
    }

    static boolean sameText(@Nullable Value one, @Nullable Value other) {
        return (one == null ? "" : one.text).equals(other == null ? "" : other.text);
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
