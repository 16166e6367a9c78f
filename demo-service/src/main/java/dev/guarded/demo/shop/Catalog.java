package dev.guarded.demo.shop;

import static java.util.Objects.requireNonNull;

import dev.guarded.Guarded;
import dev.guarded.demo.backend.Backends;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Service;
import org.springframework.web.client.RestClient;

/** What the product page shows. The policies are in {@code application.yml}. */
@Service
class Catalog {

    private final RestClient http;

    Catalog(RestClient.Builder http, Backends backends) {
        this.http = http.baseUrl(backends.url()).build();
    }

    /** Serves the last good price, which {@code stale.max-age} switches on. */
    @Guarded(value = "prices", message = "Prices are unavailable right now.")
    public Price price(String sku) {
        return requireNonNull(http.get().uri("/prices/{sku}", sku).retrieve().body(Price.class));
    }

    /** Falls back to an unknown stock level. */
    @Guarded(value = "inventory", fallback = "unknownStock")
    public Stock stock(String sku) {
        return requireNonNull(http.get().uri("/inventory/{sku}", sku).retrieve().body(Stock.class));
    }

    Stock unknownStock() {
        return new Stock(null);
    }

    /** Has no recovery, so the caller gets the exception and the browser gets problem details. */
    @Guarded(value = "reviews", message = "Reviews are unavailable right now.")
    public Rating rating(String sku) {
        return requireNonNull(http.get().uri("/reviews/{sku}", sku).retrieve().body(Rating.class));
    }

    /** Recommendations are optional, so a failure gives an empty list. */
    @Guarded(value = "recommendations", silent = true)
    public List<String> recommendations(String sku) {
        return List.of(requireNonNull(
                http.get().uri("/recommendations/{sku}", sku).retrieve().body(String[].class)));
    }

    record Price(BigDecimal amount, String currency) {}

    record Stock(@Nullable Integer available) {}

    record Rating(double stars, int count) {}
}
