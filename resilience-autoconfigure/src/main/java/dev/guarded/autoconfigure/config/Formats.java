package dev.guarded.autoconfigure.config;

import dev.guarded.autoconfigure.config.Format.BadValue;
import dev.guarded.autoconfigure.diagnostics.Spelling;
import dev.guarded.core.report.LogReporter;
import dev.guarded.core.time.Nanos;
import java.math.BigDecimal;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** The formats of the settings' values. */
final class Formats {

    static final Format<Boolean> FLAG = new Format<>(Boolean.class, Formats::flag);
    static final Format<String> WORDS = new Format<>(String.class, word -> word).as(Format.Shape.LIST);
    static final Format<Pattern> PATTERNS = new Format<>(Pattern.class, Formats::pattern).as(Format.Shape.UNSPLIT_LIST);
    static final Format<String> HEADERS = new Format<>(String.class, value -> value).as(Format.Shape.MAP);
    static final Format<URI> URL = new Format<>(URI.class, Formats::url);
    static final Format<String> PATH = new Format<>(String.class, Formats::path);
    static final Format<Object> EXCEPTIONS = new Format<Object>(Object.class, Formats::exception).as(Format.Shape.LIST);
    static final Format<Object> ERRORS = new Format<Object>(Object.class, Formats::error).as(Format.Shape.LIST);

    private static final Duration LONGEST = Duration.ofDays(365);
    private static final Pattern DECIMAL = Pattern.compile("-?[0-9]*\\.?[0-9]+");

    private Formats() {}

    static Format<Integer> count(int min, int max) {
        return new Format<>(Integer.class, text -> {
            String fix = "Use a whole number from " + min + (max == Integer.MAX_VALUE ? " up." : " to " + max + ".");
            if (!text.matches("-?[0-9]{1,18}")) {
                throw new BadValue(quoted(text) + " is not a whole number.", fix);
            }
            return (int) inRange(text, (double) Long.parseLong(text), min, max, fix);
        });
    }

    static Format<Double> number(int min, int max) {
        String fix = "Use a number from " + min + " to " + max + ".";
        return new Format<>(Double.class, text -> inRange(text, decimal(text, fix), min, max, fix));
    }

    static Format<Double> percent(int min) {
        String fix = "Use a percentage from " + min + " to 100, such as 50 or 50%.";
        return new Format<>(Double.class, text -> {
            boolean marked = text.endsWith("%");
            double value = decimal(marked ? text.substring(0, text.length() - 1).strip() : text, fix);
            if (!marked && value > 0 && value <= 1 && text.contains(".")) {
                String meant = new BigDecimal(text)
                        .movePointRight(2)
                        .stripTrailingZeros()
                        .toPlainString();
                throw new BadValue(
                        "Rates are percentages, and " + text + " looks like a fraction.",
                        "Write " + meant + " for " + meant + "%"
                                + (value >= min ? ", or " + text + "% if that is what you mean." : "."));
            }
            return inRange(text, value, min, 100, fix);
        });
    }

    static Format<Duration> time(Duration min) {
        return time(min, LONGEST);
    }

    static Format<Duration> time(Duration min, Duration max) {
        return new Format<>(Duration.class, text -> {
            Duration value;
            try {
                value = DurationStyle.detectAndParse(text.replace(" ", ""));
            } catch (IllegalArgumentException unreadable) {
                throw new BadValue(
                        quoted(text) + " is not a time.", "Use a whole number with a unit, such as 1500ms, 10s or 5m.");
            }
            if (value.compareTo(min) < 0 || value.compareTo(max) > 0) {
                throw new BadValue(
                        text + " is out of range.",
                        "Use a time from " + Nanos.format(Nanos.of(min)) + " to " + max.toHours() + "h.");
            }
            return value;
        });
    }

    static <E extends Enum<E>> Format<E> choice(Class<E> type) {
        return new Format<>(type, text -> {
            List<String> names = Arrays.stream(type.getEnumConstants())
                    .map(choice -> choice.name().toLowerCase(Locale.ROOT))
                    .toList();
            int index = names.indexOf(text.toLowerCase(Locale.ROOT));
            if (index < 0) {
                throw new BadValue(
                        quoted(text) + " is not a choice here.",
                        "Use one of " + String.join(", ", names) + "." + Spelling.suggest(text, names));
            }
            return type.getEnumConstants()[index];
        });
    }

    private static Boolean flag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "on", "yes", "1" -> true;
            case "false", "off", "no", "0" -> false;
            default -> throw new BadValue(quoted(text) + " is neither true nor false.", "Use true or false.");
        };
    }

    private static Object error(String text) {
        if (!Character.isDigit(text.charAt(0))) {
            return exception(text);
        }
        if (!text.matches("[1-5][0-9][0-9]")) {
            throw new BadValue(
                    quoted(text) + " is not an HTTP status.", "List each status by itself, from 100 to 599.");
        }
        return Integer.valueOf(text);
    }

    private static Class<?> exception(String name) {
        Class<?> type;
        try {
            type = ClassUtils.forName(name, null);
        } catch (ClassNotFoundException | LinkageError missing) {
            throw new BadValue(
                    "The class " + quoted(name) + " was not found.",
                    "Give the exception's full name, with its package, such as java.io.IOException.");
        }
        if (!Throwable.class.isAssignableFrom(type)) {
            throw new BadValue(name + " is not an exception.", "Name a class that extends Exception.");
        }
        return type;
    }

    private static Pattern pattern(String text) {
        try {
            return Pattern.compile(text);
        } catch (PatternSyntaxException broken) {
            throw new BadValue(
                    quoted(text) + " is not a regular expression: " + broken.getDescription() + ".",
                    "Correct the pattern.");
        }
    }

    /** A webhook's URL is a secret, so the message does not repeat it. */
    private static URI url(String text) {
        try {
            return HttpRequest.newBuilder(URI.create(text)).build().uri();
        } catch (IllegalArgumentException unusable) {
            throw new BadValue("The value is not an HTTP URL.", "Use a full URL that starts with https:// or http://.");
        }
    }

    private static String path(String text) {
        if (!text.matches("/[\\w./~-]*")) {
            throw new BadValue(
                    quoted(text) + " is not a path.",
                    "Use a plain path that starts with a slash, such as /api/errors.");
        }
        return text;
    }

    private static double decimal(String text, String fix) {
        if (!DECIMAL.matcher(text).matches()) {
            throw new BadValue(quoted(text) + " is not a number.", fix);
        }
        return Double.parseDouble(text);
    }

    private static double inRange(String text, double value, int min, int max, String fix) {
        if (value < min || value > max) {
            throw new BadValue(text + " is out of range.", fix);
        }
        return value;
    }

    static String quoted(String text) {
        return "'" + LogReporter.oneLine(StringUtils.truncate(text, 200)) + "'";
    }
}
