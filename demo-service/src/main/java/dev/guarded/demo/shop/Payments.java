package dev.guarded.demo.shop;

import static java.util.Objects.requireNonNull;

import dev.guarded.Guarded;
import dev.guarded.demo.backend.Backends;
import org.springframework.stereotype.Service;
import org.springframework.web.client.RestClient;

/** Takes the money, which must not happen twice. */
@Service
class Payments {

    private final RestClient http;

    Payments(RestClient.Builder http, Backends backends) {
        this.http = http.baseUrl(backends.url()).build();
    }

    @Guarded(value = "payments", idempotent = false)
    public Receipt charge(String sku) {
        return requireNonNull(http.post().uri("/payments/{sku}", sku).retrieve().body(Receipt.class));
    }

    record Receipt(String status) {}
}
