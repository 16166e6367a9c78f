package dev.guarded.demo.backend;

import com.sun.net.httpserver.HttpExchange;
import java.util.LinkedHashMap;
import java.util.Map;

/** A payment provider's books. A request with a key that it has seen lately gets the same charge again. */
final class Charges {

    private static final int MAX_KEYS = 1000;

    private final Map<String, Long> byKey = new LinkedHashMap<>();
    private long made;

    /** Returns the receipt. */
    synchronized String charge(HttpExchange request) {
        String key = request.getRequestHeaders().getFirst("Idempotency-Key");
        long charge = key == null ? ++made : byKey.computeIfAbsent(key, unseen -> ++made);
        if (byKey.size() > MAX_KEYS) {
            byKey.remove(byKey.keySet().iterator().next());
        }
        return "{\"status\":\"paid\",\"charge\":" + charge + "}";
    }
}
