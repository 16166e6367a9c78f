package com.example.full;

import dev.guarded.Guarded;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

/** An application with every optional part. */
@RestController
@SpringBootConfiguration
@EnableAutoConfiguration
class Application {

    @Guarded("inventory")
    @GetMapping("/garbage")
    String garbage() {
        return JsonParserFactory.getJsonParser().parseMap("{password=hunter2").toString();
    }

    @Guarded("partner")
    @GetMapping("/partner")
    Mono<String> partner() {
        return Mono.just("ok");
    }
}
