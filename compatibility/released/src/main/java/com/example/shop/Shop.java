package com.example.shop;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;

/** Starts the application. Once it is ready, it writes its port to the file that {@code shop.port-file} names. */
@SpringBootApplication
public class Shop {

    public static void main(String[] arguments) throws IOException {
        ConfigurableApplicationContext context = SpringApplication.run(Shop.class, arguments);
        Files.writeString(
                Path.of(context.getEnvironment().getRequiredProperty("shop.port-file")),
                context.getEnvironment().getRequiredProperty("local.server.port"));
    }
}
