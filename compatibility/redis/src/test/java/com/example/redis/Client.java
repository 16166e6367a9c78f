package com.example.redis;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import java.time.Duration;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.jedis.JedisClientConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import redis.clients.jedis.Jedis;

/** The ways in which an application connects and increments a key. An empty password stands for none. */
enum Client {
    LETTUCE {
        @Override
        void incrementOnce(int port, String password, String key, Duration timeout) {
            RedisURI.Builder address = RedisURI.Builder.redis(Redis.HOST, port);
            if (!password.isEmpty()) {
                address.withPassword(password.toCharArray());
            }
            try (RedisClient client = RedisClient.create(address.build());
                    StatefulRedisConnection<String, String> connection = client.connect()) {
                connection.setTimeout(timeout);
                connection.sync().incr(key);
            }
        }
    },
    JEDIS {
        @Override
        void incrementOnce(int port, String password, String key, Duration timeout) {
            try (Jedis jedis = new Jedis(Redis.HOST, port, (int) timeout.toMillis())) {
                if (!password.isEmpty()) {
                    jedis.auth(password);
                }
                jedis.incr(key);
            }
        }
    },
    SPRING_LETTUCE {
        @Override
        void incrementOnce(int port, String password, String key, Duration timeout) {
            LettuceConnectionFactory connections = new LettuceConnectionFactory(
                    server(port, password),
                    LettuceClientConfiguration.builder().commandTimeout(timeout).build());
            connections.afterPropertiesSet();
            incrementAndStop(connections, key, connections::destroy);
        }
    },
    SPRING_JEDIS {
        @Override
        void incrementOnce(int port, String password, String key, Duration timeout) {
            JedisConnectionFactory connections = new JedisConnectionFactory(
                    server(port, password),
                    JedisClientConfiguration.builder()
                            .readTimeout(timeout)
                            .usePooling()
                            .build());
            connections.afterPropertiesSet();
            incrementAndStop(connections, key, connections::destroy);
        }
    };

    private static final int MAX_CONNECTS = 10;

    /** Connects again when Lettuce has lost the server's reply, as it does if a handshake fails very quickly. */
    void increment(int port, String password, String key, Duration timeout) {
        for (int connects = 1; ; connects++) {
            try {
                incrementOnce(port, password, key, timeout);
                return;
            } catch (RuntimeException failure) {
                String cause =
                        NestedExceptionUtils.getMostSpecificCause(failure).getMessage();
                if (connects == MAX_CONNECTS || !"RedisHandshakeHandler not registered".equals(cause)) {
                    throw failure;
                }
            }
        }
    }

    abstract void incrementOnce(int port, String password, String key, Duration timeout);

    private static RedisStandaloneConfiguration server(int port, String password) {
        RedisStandaloneConfiguration server = new RedisStandaloneConfiguration(Redis.HOST, port);
        server.setPassword(password);
        return server;
    }

    private static void incrementAndStop(RedisConnectionFactory connections, String key, Runnable stop) {
        try {
            new StringRedisTemplate(connections).opsForValue().increment(key);
        } finally {
            stop.run();
        }
    }
}
