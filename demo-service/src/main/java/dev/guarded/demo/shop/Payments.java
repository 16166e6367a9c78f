package dev.guarded.demo.shop;

import static java.util.Objects.requireNonNull;

import dev.guarded.Attempt;
import dev.guarded.Guarded;
import dev.guarded.Guards;
import dev.guarded.demo.backend.Backends;
import java.util.UUID;
import org.springframework.stereotype.Service;
import org.springframework.web.client.RestClient;

/** Takes the money, which must not happen twice. The provider charges once for each key, so a retry is safe. */
@Service
class Payments {

    private final RestClient http;
    private final Guards guards;

    Payments(RestClient.Builder http, Backends backends, Guards guards) {
        this.guards = guards;
        this.http = http.baseUrl(backends.url()).build();
    }

    @Guarded(value = "payments", message = "We could not confirm your payment. Please check before you order again.")
    public Receipt charge(String sku) {
        String key = guards.currentAttempt()
                .map(Attempt::callId)
                .orElseGet(() -> UUID.randomUUID().toString());
        return requireNonNull(http.post()
                .uri("/payments/{sku}", sku)
                .header("Idempotency-Key", key)
                .retrieve()
                .body(Receipt.class));
    }

    record Receipt(String status, long charge) {}
}
