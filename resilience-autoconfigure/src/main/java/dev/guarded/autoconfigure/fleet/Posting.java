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

/**
 * One guard's orders as the fleet shares them. The higher version wins, so replicas agree whatever they missed.
 *
 * @param version the time of the latest command in milliseconds, or one more than the version before if that is higher
 * @param resetAt the version of the latest reset
 */
record Posting(String guard, long version, long resetAt, Orders orders) {

    private static final String SET = "set.";

    static Posting none(String guard) {
        return new Posting(guard, 0, 0, Orders.NONE);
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
        return new Posting(
                guard,
                Long.parseLong(fields.getOrDefault("version", "")),
                Long.parseLong(fields.getOrDefault("reset", "0")),
                new Orders("true".equals(fields.get("open")), overrides));
    }

    /** Returns the field under which a guard is posted. */
    static String idOf(String guard) {
        return URLEncoder.encode(Names.uniform(guard), StandardCharsets.UTF_8);
    }

    String id() {
        return idOf(guard);
    }

    /** Returns whether it holds a command that lasts, and so must not expire. */
    boolean standing() {
        return !orders.equals(Orders.NONE);
    }

    Posting after(Command command, Instant now) {
        long next = Math.max(version + 1, now.toEpochMilli());
        return new Posting(
                guard, next, command.action() == Command.Action.RESET ? next : resetAt, command.appliedTo(orders));
    }

    String format() {
        Map<String, String> fields = new HashMap<>(Map.of(
                "guard",
                guard,
                "version",
                Long.toString(version),
                "reset",
                Long.toString(resetAt),
                "open",
                Boolean.toString(orders.open())));
        orders.overrides().forEach((key, value) -> fields.put(SET + key, value));
        return Form.encode(fields);
    }
}
