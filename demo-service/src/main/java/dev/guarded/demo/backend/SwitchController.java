package dev.guarded.demo.backend;

import dev.guarded.GuardState;
import dev.guarded.Guards;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** The switches. Each backend's guard has the backend's name. */
@RestController
@RequestMapping("/api/backends")
class SwitchController {

    private final Backends backends;
    private final Guards guards;
    private final ApplicationEventPublisher events;

    SwitchController(Backends backends, Guards guards, ApplicationEventPublisher events) {
        this.backends = backends;
        this.guards = guards;
        this.events = events;
    }

    @GetMapping
    List<Status> all() {
        return backends.byName().keySet().stream().map(this::one).toList();
    }

    @GetMapping("/{name}")
    Status one(@PathVariable String name) {
        Backend backend = find(name);
        return new Status(
                name,
                nameOf(backend.mode()),
                backend.requests(),
                guards.get(name).state());
    }

    @PutMapping("/{name}/{mode}")
    Status set(@PathVariable String name, @PathVariable String mode) {
        List<String> modes =
                Arrays.stream(Mode.values()).map(SwitchController::nameOf).toList();
        if (!modes.contains(mode)) {
            throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "The modes are " + modes + ".");
        }
        Backend backend = find(name);
        Mode next = Mode.valueOf(mode.toUpperCase(Locale.ROOT));
        backend.switchTo(next);
        if (next == Mode.OVERLOADED) {
            events.publishEvent(new Overload(name, backend));
        }
        return one(name);
    }

    private Backend find(String name) {
        Backend backend = backends.byName().get(name);
        if (backend == null) {
            throw new ResponseStatusException(
                    HttpStatus.NOT_FOUND,
                    "The backends are " + backends.byName().keySet() + ".");
        }
        return backend;
    }

    private static String nameOf(Mode mode) {
        return mode.name().toLowerCase(Locale.ROOT);
    }

    record Status(String name, String mode, int requests, GuardState breaker) {}
}
