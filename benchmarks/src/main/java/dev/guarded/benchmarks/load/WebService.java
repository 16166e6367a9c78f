package dev.guarded.benchmarks.load;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** A Spring MVC service on Tomcat's default threads. {@link #WORK} does what it is given, and {@link #OTHER} nothing. */
final class WebService implements AutoCloseable {

    static final String WORK = "/work";
    static final String OTHER = "/other";

    final Service service;

    WebService() {
        service = new Service(
                List.of(Endpoints.class),
                Defence.SETTING,
                "spring.main.web-application-type=servlet",
                "spring.mvc.servlet.load-on-startup=1",
                "server.address=localhost",
                "server.port=0",
                "server.shutdown=immediate");
    }

    void serve(Callable<String> work) {
        service.bean(Endpoints.class).work = work;
    }

    Client client(String path, @Nullable Duration timeout) {
        return new Client(
                service.bean(Environment.class).getRequiredProperty("local.server.port", Integer.class), path, timeout);
    }

    @Override
    public void close() {
        service.close();
    }

    @RestController
    static class Endpoints {

        private volatile Callable<String> work = () -> "ok";

        @GetMapping(WORK)
        String work() throws Exception {
            return work.call();
        }

        @GetMapping(OTHER)
        String other() {
            return "ok";
        }

        @ExceptionHandler(Exception.class)
        ResponseEntity<Void> unavailable() {
            return ResponseEntity.status(503).build();
        }
    }
}
