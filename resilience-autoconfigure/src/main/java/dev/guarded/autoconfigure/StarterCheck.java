package dev.guarded.autoconfigure;

import dev.guarded.autoconfigure.mistake.MistakesException;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Names the right starter, before the wrong one's Resilience4j and Sentry modules fail in ways that do not. */
final class StarterCheck implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    private static final String FOR_BOOT_3 = "dev.guarded:resilience-starter";
    private static final String FOR_BOOT_4 = "dev.guarded:resilience-starter-boot4";

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        String version = String.valueOf(SpringBootVersion.getVersion());
        boolean boot3 = version.startsWith("3.");
        if (context.getResource("classpath:META-INF/guarded/starter-for-boot-" + (boot3 ? 4 : 3))
                .exists()) {
            throw new MistakesException(
                    boot3 ? FOR_BOOT_4 : FOR_BOOT_3,
                    "This starter is not made for Spring Boot " + version + ".",
                    "Replace it with " + (boot3 ? FOR_BOOT_3 : FOR_BOOT_4) + ".");
        }
    }
}
