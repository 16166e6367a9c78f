package dev.guarded.benchmarks.startup;

import java.lang.management.ManagementFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.ComponentScan;

/** A Spring MVC application with Actuator and the generated beans. */
@EnableAutoConfiguration
@ComponentScan("generated")
public class TimedApplication {

    /** Prints the milliseconds from the JVM's start until the application is ready. */
    public static void main(String[] args) {
        try (ConfigurableApplicationContext ready = new SpringApplicationBuilder(TimedApplication.class)
                .bannerMode(Banner.Mode.OFF)
                .properties("server.port=0", "server.address=127.0.0.1")
                .run(args)) {
            System.out.println(ManagementFactory.getRuntimeMXBean().getUptime());
        }
    }
}
