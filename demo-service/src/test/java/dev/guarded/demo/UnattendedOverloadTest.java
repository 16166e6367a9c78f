package dev.guarded.demo;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.web.client.RestClient;

@DirtiesContext
@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT, properties = "shop.longest-overload=100ms")
class UnattendedOverloadTest {

    @LocalServerPort
    private int port;

    @Test
    void theBackendHealsByItself() {
        RestClient backend = RestClient.create("http://127.0.0.1:" + port + "/api/backends/reviews");

        backend.put().uri("/overloaded").retrieve().toBodilessEntity();

        await().atMost(Duration.ofMinutes(1))
                .until(() -> backend.get().retrieve().body(String.class).contains("\"mode\":\"healthy\""));
    }
}
