package dev.guarded.autoconfigure.fleet;

import static java.util.Objects.requireNonNull;

import dev.guarded.autoconfigure.steer.Command;
import dev.guarded.autoconfigure.steer.Orders;
import dev.guarded.core.policy.Names;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * One guard's orders as the fleet shares them. Each part has the stamp of the command that last set it, and the later
 * stamp wins, so replicas agree whatever they missed. A stamp is the command's time in milliseconds, or one more than
 * the latest stamp if that is higher.
 */
record Posting(String guard, long openedAt, long resetAt, long changedAt, Map<String, String> overrides) {

    private static final String SET = "set.";

    static Posting none(String guard) {
        return new Posting(guard, 0, 0, 0, Map.of());
    }

    /** Throws {@link IllegalArgumentException} for text that is no posting. Fields that it does not know are skipped. */
    static Posting parse(String text) {
        Map<String, String> fields = Form.decode(text);
        String guard = fields.getOrDefault("guard", "");
        if (Names.faultIn(guard).isPresent()) {
            throw new IllegalArgumentException("It names no guard");
        }
        Map<String, String> overrides = new TreeMap<>();
        fields.keySet().stream()
                .filter(name -> name.startsWith(SET))
                .forEach(name -> overrides.put(name.substring(SET.length()), requireNonNull(fields.get(name))));
        ToLongFunction<String> stamp = name -> Long.parseLong(fields.getOrDefault(name, "0"));
        return new Posting(
                guard,
                stamp.applyAsLong("opened"),
                stamp.applyAsLong("reset"),
                stamp.applyAsLong("changed"),
                overrides);
    }

    /** Returns the field under which a guard is posted. */
    static String idOf(String guard) {
        return URLEncoder.encode(Names.uniform(guard), StandardCharsets.UTF_8);
    }

    String id() {
        return idOf(guard);
    }

    Orders orders() {
        return new Orders(openedAt > resetAt, overrides);
    }

    /** Returns whether it holds a command that lasts, and so must not expire. */
    boolean standing() {
        return !orders().equals(Orders.NONE);
    }

    long latestStamp() {
        return Math.max(changedAt, Math.max(openedAt, resetAt));
    }

    Posting after(Command command, Instant now) {
        long stamp = Math.max(latestStamp() + 1, now.toEpochMilli());
        return switch (command.action()) {
            case OPEN -> new Posting(guard, stamp, resetAt, changedAt, overrides);
            case RESET -> new Posting(guard, openedAt, stamp, changedAt, overrides);
            case SET, UNSET ->
                new Posting(
                        guard,
                        openedAt,
                        resetAt,
                        stamp,
                        command.appliedTo(orders()).overrides());
        };
    }

    /** Returns the later of each part. On a tie this one wins, so it should be the one from Redis. */
    Posting mergedWith(Posting other) {
        Posting changed = other.changedAt > changedAt ? other : this;
        return new Posting(
                guard,
                Math.max(openedAt, other.openedAt),
                Math.max(resetAt, other.resetAt),
                changed.changedAt,
                changed.overrides);
    }

    String format() {
        Map<String, String> fields = new HashMap<>(Map.of(
                "guard",
                guard,
                "opened",
                Long.toString(openedAt),
                "reset",
                Long.toString(resetAt),
                "changed",
                Long.toString(changedAt)));
        overrides.forEach((key, value) -> fields.put(SET + key, value));
        return Form.encode(fields);
    }
}
