package dev.guarded.test;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;

/**
 * Sets guards up for a Spring test, a whole application's or a slice's, and provides a {@link GuardsTester} bean.
 *
 * <p>Retries start at once, every guard is reset before each test, and reports reach only the log and the tester: not
 * Sentry, the webhook or the application's own reporters.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@ImportAutoConfiguration
public @interface AutoConfigureGuards {}
