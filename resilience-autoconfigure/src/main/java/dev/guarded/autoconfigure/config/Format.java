package dev.guarded.autoconfigure.config;

import java.util.function.Function;

/**
 * How a setting's text is read.
 *
 * @param parser reads one value, or one element of a list; throws {@link BadValue}
 * @param clearable whether {@code none} clears an inherited value
 */
public record Format<T>(Class<T> type, Shape shape, boolean clearable, Function<String, T> parser) {

    Format(Class<T> type, Function<String, T> parser) {
        this(type, Shape.SINGLE, false, parser);
    }

    Format<T> orNone() {
        return new Format<>(type, shape, true, parser);
    }

    Format<T> as(Shape other) {
        return new Format<>(type, other, clearable, parser);
    }

    /** How many values a key takes. */
    public enum Shape {
        /** One. */
        SINGLE,
        /** A list, which may be written with commas. */
        LIST,
        /** A list whose elements may hold commas. */
        UNSPLIT_LIST,
        /** Values under names of the user's choice. */
        MAP
    }

    /** A text that a format does not accept. */
    static final class BadValue extends RuntimeException {

        private static final long serialVersionUID = 1L;

        final String problem;
        final String fix;

        BadValue(String problem, String fix) {
            super(problem);
            this.problem = problem;
            this.fix = fix;
        }
    }
}
