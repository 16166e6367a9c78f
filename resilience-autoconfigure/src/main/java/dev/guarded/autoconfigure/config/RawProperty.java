package dev.guarded.autoconfigure.config;

import static java.util.Objects.requireNonNullElse;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.SystemEnvironmentOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.util.StringUtils;

/**
 * One property as the user wrote it.
 *
 * @param parts its name's elements, less a list index at the end
 * @param variable whether it is an environment variable
 * @param precedence the place of its source in the environment; the lowest wins
 */
record RawProperty(List<String> parts, boolean indexed, String text, String origin, boolean variable, int precedence) {

    static RawProperty of(
            ConfigurationPropertyName name, Object value, @Nullable Origin origin, boolean variable, int precedence) {
        int size = name.getNumberOfElements();
        boolean indexed = size > 3 && name.isNumericIndex(size - 1);
        List<String> parts = IntStream.range(0, indexed ? size - 1 : size)
                .mapToObj(i -> i == 0 ? "guarded" : name.getElement(i, Form.ORIGINAL))
                .toList();
        return new RawProperty(parts, indexed, textOf(value), describe(origin), variable, precedence);
    }

    String name() {
        return keyFrom(0);
    }

    /** Returns the key that is left when the first parts are taken off. */
    String keyFrom(int index) {
        return String.join(".", parts.subList(Math.min(index, parts.size()), parts.size()));
    }

    String subject() {
        return Value.subject(name(), origin);
    }

    private static String textOf(Object value) {
        if (value instanceof Collection<?> elements) {
            return StringUtils.collectionToCommaDelimitedString(elements);
        }
        return value instanceof Map<?, ?> map && map.isEmpty()
                ? ""
                : value.toString().strip();
    }

    static String describe(@Nullable Origin origin) {
        if (origin instanceof PropertySourceOrigin source) {
            return source.getOrigin() != null
                    ? describe(source.getOrigin())
                    : source.getPropertySource().getName();
        }
        if (origin instanceof SystemEnvironmentOrigin variable) {
            return "environment variable " + variable.getProperty();
        }
        if (origin instanceof TextResourceOrigin text && text.getResource() != null && text.getLocation() != null) {
            return requireNonNullElse(
                            text.getResource().getFilename(), text.getResource().getDescription()) + ", line "
                    + (text.getLocation().getLine() + 1);
        }
        return origin == null ? "unknown source" : origin.toString();
    }
}
