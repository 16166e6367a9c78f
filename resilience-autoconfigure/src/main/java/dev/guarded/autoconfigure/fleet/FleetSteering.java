package dev.guarded.autoconfigure.fleet;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.GuardState;
import dev.guarded.autoconfigure.steer.Command;
import dev.guarded.autoconfigure.steer.Steering;
import dev.guarded.core.engine.GuardRuntime;
import dev.guarded.core.time.TimeSource;
import io.lettuce.core.RedisException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/**
 * Carries commands to every replica. Each one reads the whole board four times a second, so one that starts late, or
 * was cut off, needs nothing replayed. The same round trip is its heartbeat and its probe of Redis.
 */
final class FleetSteering implements Steering, SmartLifecycle {

    private static final long EVERY = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long WAIT_AT_START = TimeUnit.SECONDS.toNanos(2);
    private static final int MAX_TRIES = 50;

    private final RedisLink link;
    private final Board board;
    private final Followed followed;
    private final TimeSource time;
    private final String self = replicaName();

    private volatile Map<String, Map<String, GuardState>> replicas = Map.of();
    private volatile boolean running;

    /** Each start begins a chain of rounds, and ends the chain of the start before. */
    private final AtomicInteger starts = new AtomicInteger();

    FleetSteering(RedisLink link, Board board, Followed followed, TimeSource time) {
        this.link = link;
        this.board = board;
        this.followed = followed;
        this.time = time;
    }

    /** Without Redis the command acts here at once, and is posted when Redis is back. */
    @Override
    public synchronized void submit(GuardRuntime guard, Command command) {
        RedisLink.Session session = link.forCalls();
        try {
            for (int tries = 0; session != null && tries < MAX_TRIES; tries++) {
                Board.View view = sync(session);
                Posting next = followed.after(guard, command, time.now());
                if (board.replace(session, view.postings().getOrDefault(next.id(), ""), next)) {
                    followed.follow(next);
                    return;
                }
            }
        } catch (ExecutionException | TimeoutException | RedisException lost) {
            link.failed(session, lost);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
        followed.follow(followed.after(guard, command, time.now()));
    }

    @Override
    public Optional<Fleet> fleet() {
        boolean connected = link.forCalls() != null;
        return Optional.of(new Fleet(self, connected, connected ? replicas : Map.of()));
    }

    /** Waits a moment for the first round, so that standing commands hold from the first request on. */
    @Override
    public void start() {
        running = true;
        CompletableFuture<Void> firstRound = new CompletableFuture<>();
        int start = starts.incrementAndGet();
        time.schedule(
                () -> {
                    round(start);
                    firstRound.complete(null);
                },
                0);
        try {
            time.await(firstRound, WAIT_AT_START);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public synchronized void stop() {
        running = false;
        RedisLink.Session session = link.forCalls();
        try {
            if (session != null) {
                board.leave(session, self);
            }
        } catch (ExecutionException | TimeoutException | RedisException lost) {
            LoggerFactory.getLogger(FleetSteering.class).debug("This replica's entry is left to expire", lost);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
        link.close();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    /** After the connection factory, and before the web server. */
    @Override
    public int getPhase() {
        return 1;
    }

    private void round(int start) {
        RedisLink.Session session = null;
        try {
            if (isCurrent(start)) {
                session = link.connect();
                exchange(session);
            }
        } catch (ExecutionException | TimeoutException | RuntimeException lost) {
            if (isCurrent(start)) {
                link.failed(session, lost);
            }
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        } finally {
            if (isCurrent(start)) {
                time.schedule(() -> round(start), EVERY);
            }
        }
    }

    private synchronized void exchange(RedisLink.Session session)
            throws ExecutionException, InterruptedException, TimeoutException {
        if (running) {
            link.succeeded(session, sync(session).states().size());
        } else {
            link.close();
        }
    }

    private Board.View sync(RedisLink.Session session)
            throws ExecutionException, InterruptedException, TimeoutException {
        Board.View view = board.sync(session, self, followed.ownStates());
        for (Posting missing : followed.merge(view, time.now())) {
            board.replace(session, view.postings().getOrDefault(missing.id(), ""), missing);
        }
        replicas = followed.statesIn(view);
        return view;
    }

    private boolean isCurrent(int start) {
        return running && starts.get() == start;
    }

    private static String replicaName() {
        String host = requireNonNullElse(System.getenv("HOSTNAME"), "replica").replaceAll("[^\\w.-]", "");
        return host + "-"
                + HexFormat.of()
                        .toHexDigits(ThreadLocalRandom.current().nextInt())
                        .substring(2);
    }
}
