package com.example.shop;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Lists the meters in which guards show, each with its type, unit and tags. */
@RestController
class MeterList {

    private final MeterRegistry registry;

    MeterList(MeterRegistry registry) {
        this.registry = registry;
    }

    @GetMapping("/meters")
    List<String> meters() {
        return registry.getMeters().stream()
                .map(meter -> meter.getId())
                .filter(id -> id.getName().matches("(guarded|resilience4j)\\..*"))
                .map(id -> id.getName() + " " + id.getType()
                        + (id.getBaseUnit() == null ? "" : " in " + id.getBaseUnit()) + " " + id.getTags())
                .sorted()
                .toList();
    }
}
