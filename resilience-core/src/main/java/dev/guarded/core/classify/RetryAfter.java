package dev.guarded.core.classify;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses the {@code Retry-After} header of RFC 9110: whole seconds, or a date in any of its three forms. */
final class RetryAfter {

    private static final int MAX_DIGITS = 18;
    private static final Pattern SECONDS = Pattern.compile("[0-9]+");
    private static final Pattern WEEKDAY = Pattern.compile("^[A-Za-z]+,? +");
    private static final DateTimeFormatter IMF = DateTimeFormatter.ofPattern("d MMM uuuu HH:mm:ss 'GMT'", Locale.US);
    private static final DateTimeFormatter ASCTIME = DateTimeFormatter.ofPattern("MMM d HH:mm:ss uuuu", Locale.US);

    private RetryAfter() {}

    /** Returns the wait, or {@code null} if the header makes no sense. */
    static @Nullable Duration parse(String header, Instant now) {
        String text = header.strip();
        if (SECONDS.matcher(text).matches()) {
            return Duration.ofSeconds(text.length() > MAX_DIGITS ? Long.MAX_VALUE : Long.parseLong(text));
        }
        String date = WEEKDAY.matcher(text).replaceFirst("").replace("  ", " ");
        try {
            Instant then = LocalDateTime.parse(date, formatOf(date, now)).toInstant(ZoneOffset.UTC);
            return then.isAfter(now) ? Duration.between(now, then) : Duration.ZERO;
        } catch (DateTimeParseException unreadable) {
            return null;
        }
    }

    private static DateTimeFormatter formatOf(String date, Instant now) {
        if (!date.contains("-")) {
            return date.endsWith("GMT") ? IMF : ASCTIME;
        }
        // A two-digit year more than 50 years ahead means the past.
        return new DateTimeFormatterBuilder()
                .appendPattern("d-MMM-")
                .appendValueReduced(
                        ChronoField.YEAR, 2, 2, now.atZone(ZoneOffset.UTC).getYear() - 49)
                .appendPattern(" HH:mm:ss 'GMT'")
                .toFormatter(Locale.US);
    }
}
