package dev.guarded.benchmarks.load;

import dev.guarded.Guard;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.springframework.web.client.RestClientResponseException;

/** Three guarded services in a row, over a backend that fails every request. The counts need no seed. */
final class Chain {

    /** By the number of hops that drop the header. */
    private static final List<String> ROWS =
            List.of("With `X-Should-Retry`", "One hop drops the header", "Both hops drop it");

    private Chain() {}

    static Table measure(boolean quick) throws IOException {
        Table table = new Table(
                "Three guarded services in a row over a dead backend:",
                Table.Column.of("Requests to the backend for one call", "%.0f"));
        try (Backend dead = new Backend(1, null, () -> 503);
                WebService first = new WebService();
                WebService second = new WebService();
                WebService third = new WebService()) {
            Client entry = first.client(WebService.WORK, null);
            for (int dropping = 0; dropping < (quick ? 1 : ROWS.size()); dropping++) {
                link(first, hop(second, dropping > 1));
                link(second, hop(third, dropping > 0));
                link(third, dead::call);
                long before = dead.requests();
                entry.callAsync().exceptionally(expected -> "failed").join();
                table.add(ROWS.get(dropping), (double) (dead.requests() - before));
            }
        }
        return table;
    }

    /** The guard starts with a closed breaker and a full retry budget. */
    private static void link(WebService from, Callable<String> to) {
        Guard guard = from.service.guard();
        guard.reset();
        from.serve(() -> guard.call(to::call));
    }

    private static Callable<String> hop(WebService to, boolean dropsHeaders) {
        Client client = to.client(WebService.WORK, null);
        return () -> {
            try {
                return client.call();
            } catch (RestClientResponseException failed) {
                throw dropsHeaders
                        ? new RestClientResponseException("No headers", failed.getStatusCode(), "", null, null, null)
                        : failed;
            }
        };
    }
}
