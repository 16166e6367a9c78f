package com.example.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.ClientOptions.DisconnectedBehavior;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.util.ClassUtils;
import redis.clients.jedis.Jedis;

/** Which clients send a command again by themselves, when its connection is lost before the reply. */
class ReplayTest {

    private static final String BOOT_3 = "org.springframework.boot.autoconfigure.data.redis.";
    private static final String BOOT_4 = "org.springframework.boot.data.redis.autoconfigure.";
    private static final String CUSTOMIZER = "LettuceClientOptionsBuilderCustomizer";

    @TempDir
    Path folder;

    private boolean validateConnection;

    @EnableAutoConfiguration
    static class Application {}

    @Test
    void lettuceRepeatsACommandAfterItReconnects() throws Exception {
        assertThat(run("lettuce", options -> {})).isEqualTo(new Result(true, true));
    }

    @Test
    void aReplayFilterDoesNotStopThat() throws Exception {
        assertThat(run("lettuce", options -> options.replayFilter(command -> true)))
                .isEqualTo(new Result(true, true));
    }

    @Test
    @EnabledIfSystemProperty(named = "expected.boot", matches = "4\\.2\\..*", disabledReason = "Lettuce 6.6 repeats it")
    void rejectingCommandsWhileDisconnectedStopsThatAndLettuceStillReconnects() throws Exception {
        assertThat(run("lettuce", options -> options.disconnectedBehavior(DisconnectedBehavior.REJECT_COMMANDS)))
                .isEqualTo(new Result(false, true));
    }

    @Test
    void withoutAutoReconnectSpringsSharedConnectionStaysClosed() throws Exception {
        assertThat(run("lettuce", options -> options.autoReconnect(false))).isEqualTo(new Result(false, false));
    }

    @Test
    void withoutAutoReconnectAValidatedConnectionRepeatsNothingAndIsReplaced() throws Exception {
        validateConnection = true;

        assertThat(run("lettuce", options -> options.autoReconnect(false))).isEqualTo(new Result(false, true));
    }

    @Test
    void jedisRepeatsNothing() throws Exception {
        assertThat(run("jedis", options -> {})).isEqualTo(new Result(false, true));
    }

    private Result run(String client, Consumer<ClientOptions.Builder> options) throws Exception {
        try (Redis server = new Redis(folder, "");
                ConfigurableApplicationContext context = new SpringApplicationBuilder(Application.class)
                        .properties(
                                "spring.data.redis.client-type=" + client,
                                "spring.data.redis.host=" + Redis.HOST,
                                "spring.data.redis.port=" + server.port(),
                                // Jedis brings the pool library, and a pool would hand out the closed connection again.
                                "spring.data.redis.lettuce.pool.enabled=false",
                                "spring.data.redis.timeout=5s")
                        .initializers(app -> app.getBeanFactory().registerSingleton("options", customizer(options)))
                        .run()) {
            if (validateConnection) {
                context.getBean(LettuceConnectionFactory.class).setValidateConnection(true);
            }
            StringRedisTemplate redis = context.getBean(StringRedisTemplate.class);
            Jedis admin = server.admin();
            redis.hasKey("key");
            // The pause holds the command in the server while its connection is killed.
            server.run("client pause 60000 write");
            CompletableFuture<Long> call =
                    CompletableFuture.supplyAsync(() -> redis.opsForValue().increment("key"));
            while (!call.isDone() && !admin.info("clients").contains("blocked_clients:1")) {
                Thread.sleep(5);
            }
            server.run("client kill type normal; client unpause");
            catchThrowable(call::join);

            boolean recovers = false;
            for (int tries = 0; tries < 200 && !recovers; tries++) {
                Thread.sleep(20);
                recovers = catchThrowable(() -> redis.hasKey("key")) == null;
            }
            return new Result(admin.exists("key"), recovers);
        }
    }

    /** An application declares this bean as a lambda. Its interface moved to another package in Boot 4. */
    private static Object customizer(Consumer<ClientOptions.Builder> options) {
        String name = (ClassUtils.isPresent(BOOT_4 + CUSTOMIZER, null) ? BOOT_4 : BOOT_3) + CUSTOMIZER;
        Class<?> type = ClassUtils.resolveClassName(name, null);
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return method.invoke(options, arguments);
            }
            options.accept((ClientOptions.Builder) arguments[0]);
            return null;
        });
    }

    private record Result(boolean repeated, boolean recovers) {}
}
