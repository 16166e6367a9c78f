package com.example.same;

import io.sentry.Sentry;
import java.io.IOException;
import java.net.ConnectException;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** An application that knows nothing of Guarded. */
@RestController
@EnableAutoConfiguration
public class Application {

    /** Starts it, and ends with the process that started it. */
    public static void main(String[] arguments) throws IOException {
        try (ConfigurableApplicationContext context = SpringApplication.run(Application.class, arguments)) {
            System.out.println("Listening on " + context.getEnvironment().getProperty("local.server.port"));
            System.in.readAllBytes();
        }
        // Boot 3.4.1 leaves Tomcat's threads running under WebFlux, with or without the starter.
        System.exit(0);
    }

    @GetMapping("/ok")
    Map<String, Integer> ok(@RequestParam int count) {
        return Map.of("count", count);
    }

    @GetMapping("/fail/{how}")
    String fail(@PathVariable String how) throws IOException {
        switch (how) {
            case "bug" -> throw new NullPointerException("bug");
            case "network" -> throw new ConnectException("network");
            case "cancelled" -> throw new CancellationException("cancelled");
            case "handled" -> throw new ArithmeticException("handled");
            case "gone" -> throw new ResponseStatusException(HttpStatus.GONE);
            case "logged" ->
                LoggerFactory.getLogger(Application.class).error("Logged", new IllegalStateException("logged"));
            default -> Sentry.captureException(new UnsupportedOperationException("captured"));
        }
        return how;
    }

    @ExceptionHandler
    ResponseEntity<String> handle(ArithmeticException error) {
        return ResponseEntity.status(422).body("mine");
    }
}
