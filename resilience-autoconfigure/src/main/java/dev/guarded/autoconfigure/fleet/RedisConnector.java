package dev.guarded.autoconfigure.fleet;

import dev.guarded.Alert;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.report.ReportDispatcher;
import dev.guarded.core.time.TimeSource;
import io.github.bucket4j.TimeMeter;
import io.github.bucket4j.distributed.ExpirationAfterWriteStrategy;
import io.github.bucket4j.distributed.proxy.AsyncProxyManager;
import io.github.bucket4j.redis.lettuce.Bucket4jLettuce;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A connection of our own, from the application's client. At the first sign of trouble it is dropped, so that no call
 * waits for Redis again until the background probe has made a new one.
 */
final class RedisConnector {

    private static final Logger LOG = LoggerFactory.getLogger(RedisConnector.class);
    private static final RedisCodec<String, byte[]> CODEC = RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE);
    private static final Duration KEEP_FULL_BUCKET = Duration.ofSeconds(10);

    private final Supplier<AbstractRedisClient> client;
    private final TimeSource time;
    private final ReportDispatcher dispatcher;
    private final AtomicBoolean alerted = new AtomicBoolean();

    private volatile @Nullable Session session;
    private volatile boolean healthy;
    private volatile int replicas = 1;

    RedisConnector(Supplier<AbstractRedisClient> client, TimeSource time, ReportDispatcher dispatcher) {
        this.client = client;
        this.time = time;
        this.dispatcher = dispatcher;
    }

    /** Returns the session for calls, or {@code null} while they should skip Redis. */
    @Nullable
    Session forCalls() {
        return healthy ? session : null;
    }

    /** Returns the session, and blocks to make one if there is none. Only the probe does this. */
    Session connect() {
        Session open = session;
        if (open == null) {
            open = open(client.get());
            session = open;
        }
        return open;
    }

    /** Returns how many replicas were alive when Redis last answered. */
    int replicas() {
        return replicas;
    }

    void succeeded(Session used, int alive) {
        if (markHealthy(used, alive)) {
            LOG.info("Redis answers again, and limits and commands are shared.");
        }
    }

    /** Drops a session that failed, or notes that none could be made. A failure of an older session is ignored. */
    void failed(@Nullable Session used, Throwable error) {
        if (drop(used) && !alerted.getAndSet(true)) {
            dispatcher.alert(
                    "(fleet)",
                    Alert.Kind.FLEET_DISCONNECTED,
                    "Redis does not answer (%s). Until it does, this replica takes 1/%d of each shared limit, and commands reach only the replica that gets them."
                            .formatted(Causes.root(error).getClass().getSimpleName(), replicas));
        }
    }

    void close() {
        drop(session);
    }

    /** Returns whether this ends an outage that raised an alert. */
    private synchronized boolean markHealthy(Session used, int alive) {
        if (!isCurrent(used)) {
            return false;
        }
        replicas = Math.max(1, alive);
        healthy = true;
        return alerted.getAndSet(false);
    }

    private boolean drop(@Nullable Session used) {
        synchronized (this) {
            if (!isCurrent(used)) {
                return false;
            }
            healthy = false;
            session = null;
        }
        if (used != null) {
            var unused = used.connection().closeAsync();
        }
        return true;
    }

    /** Compares by identity, because the record's equals would call Lettuce under the lock. */
    private boolean isCurrent(@Nullable Object used) {
        return used == session;
    }

    private Session open(AbstractRedisClient from) {
        if (from instanceof RedisClusterClient cluster) {
            StatefulRedisClusterConnection<String, byte[]> connection = cluster.connect(CODEC);
            return new Session(connection, connection.async(), buckets(Bucket4jLettuce.casBasedBuilder(connection)));
        }
        StatefulRedisConnection<String, byte[]> connection = ((RedisClient) from).connect(CODEC);
        return new Session(connection, connection.async(), buckets(Bucket4jLettuce.casBasedBuilder(connection)));
    }

    private AsyncProxyManager<String> buckets(Bucket4jLettuce.LettuceBasedProxyManagerBuilder<String> builder) {
        TimeMeter clock = new TimeMeter() {
            @Override
            public long currentTimeNanos() {
                return TimeUnit.MILLISECONDS.toNanos(time.now().toEpochMilli());
            }

            @Override
            public boolean isWallClockBased() {
                return true;
            }
        };
        return builder.clientClock(clock)
                .expirationAfterWrite(
                        ExpirationAfterWriteStrategy.basedOnTimeForRefillingBucketUpToMax(KEEP_FULL_BUCKET))
                .build()
                .asAsync();
    }

    record Session(
            StatefulConnection<String, byte[]> connection,
            RedisClusterAsyncCommands<String, byte[]> commands,
            AsyncProxyManager<String> buckets) {}
}
