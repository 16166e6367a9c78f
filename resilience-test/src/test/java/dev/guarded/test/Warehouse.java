package dev.guarded.test;

import dev.guarded.Guarded;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A small application for the kit's own tests. */
@SpringBootConfiguration
@EnableAutoConfiguration
@Import(Warehouse.Stock.class)
class Warehouse {

    @RestController
    static class Stock {

        @Guarded(value = "inventory", fallback = "unknown")
        String count() {
            return "7";
        }

        @Guarded("inventory")
        CompletableFuture<String> later() {
            return CompletableFuture.completedFuture("7");
        }

        @Guarded("inventory")
        @GetMapping("/stock")
        String page() {
            return "7";
        }

        String unknown() {
            return "unknown";
        }
    }
}
