package dev.guarded.autoconfigure.fleet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.guarded.GuardState;
import dev.guarded.autoconfigure.config.GuardKeys;
import dev.guarded.autoconfigure.mistake.MistakesException;
import dev.guarded.autoconfigure.steer.Command;
import dev.guarded.autoconfigure.steer.LocalSteering;
import dev.guarded.autoconfigure.steer.Orders;
import dev.guarded.core.engine.GuardRegistry;
import dev.guarded.core.engine.GuardRuntime;
import dev.guarded.core.policy.Names;
import dev.guarded.core.report.LogReporter;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The postings that this replica follows. It remembers them, so that it can restore a Redis that came back empty. */
final class Followed {

    private static final Logger LOG = LoggerFactory.getLogger(Followed.class);

    private final GuardRegistry guards;
    private final LocalSteering local;
    private final Map<String, Posting> byGuard = new HashMap<>();
    private final Cache<String, Boolean> warned =
            Caffeine.newBuilder().maximumSize(1000).executor(Runnable::run).build();

    Followed(GuardRegistry guards, LocalSteering local) {
        this.guards = guards;
        this.local = local;
    }

    /** Follows what is new on the board. Returns the postings that the board lacks or has older versions of. */
    synchronized List<Posting> merge(Board.View view, Instant now) {
        view.removed()
                .forEach(key ->
                        warnOnce(key, "The key " + key + " in Redis held another type of value, and was replaced."));
        Map<String, Posting> posted = new HashMap<>();
        view.postings()
                .forEach((id, text) -> read(text, Posting::parse, "orders of guard " + id)
                        .filter(posting -> posting.id().equals(id))
                        .ifPresent(posting -> posted.put(id, posting)));
        for (Posting posting : posted.values()) {
            Posting known = byGuard.get(posting.id());
            Posting merged = known == null ? posting : posting.mergedWith(known);
            if (!merged.equals(known)) {
                follow(merged);
            }
        }
        long forgetBefore = now.minus(Board.KEEP_CLEARED).toEpochMilli();
        byGuard.values()
                .removeIf(known ->
                        !known.standing() && known.latestStamp() < forgetBefore && !posted.containsKey(known.id()));
        return byGuard.values().stream()
                .filter(known -> !known.equals(posted.get(known.id())))
                .toList();
    }

    /** Returns the posting that a command would lead to, or throws a {@code MistakesException}. */
    synchronized Posting after(GuardRuntime guard, Command command, Instant now) {
        Posting last = byGuard.getOrDefault(Posting.idOf(guard.name()), Posting.none(guard.name()));
        Posting next = last.after(command, now);
        if (command.action() == Command.Action.SET) {
            local.check(guard.name(), command.appliedTo(usable(last)).overrides());
        } else if (command.action() == Command.Action.UNSET && usable(last).equals(last.orders())) {
            local.check(guard.name(), next.orders().overrides());
        }
        return next;
    }

    /** Applies a posting. One reset is carried out once, however often it is read. */
    synchronized void follow(Posting posting) {
        Posting last = byGuard.put(posting.id(), posting);
        boolean reset = posting.resetAt() > (last == null ? 0 : last.resetAt())
                || (last != null && last.orders().open());
        try {
            Optional<GuardRuntime> guard =
                    posting.standing() ? Optional.of(guards.runtime(posting.guard())) : guards.find(posting.guard());
            guard.ifPresent(present -> local.obey(present, usable(posting), reset));
        } catch (RuntimeException unusable) {
            warnOnce(
                    posting.format(),
                    "The fleet's orders for guard '" + posting.guard() + "' are ignored here. "
                            + unusable.getMessage());
        }
    }

    /** Returns the guards that are not closed, as this replica posts them. */
    String ownStates() {
        return Form.encode(guards.all().stream()
                .filter(guard -> guard.state() != GuardState.CLOSED)
                .collect(Collectors.toMap(
                        guard -> Names.uniform(guard.name()),
                        guard -> guard.state().name())));
    }

    Map<String, Map<String, GuardState>> statesIn(Board.View view) {
        Map<String, Map<String, GuardState>> replicas = new TreeMap<>();
        view.states()
                .forEach((replica, text) -> read(text, Followed::parseStates, "states of replica " + replica)
                        .ifPresent(states -> replicas.put(replica, states)));
        return replicas;
    }

    private static Map<String, GuardState> parseStates(String text) {
        return Form.decode(text).entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getKey, state -> GuardState.valueOf(state.getValue())));
    }

    /** During a rollout, another version of the service may post a change that this one cannot take. */
    private Orders usable(Posting posting) {
        Map<String, String> overrides = new TreeMap<>(posting.orders().overrides());
        overrides.keySet().removeIf(key -> GuardKeys.ALL.find(key) == null);
        if (overrides.size() < posting.orders().overrides().size()) {
            warnOnce(
                    posting.format(),
                    "The fleet's orders for guard '" + posting.guard()
                            + "' set a key that is unknown here, which is ignored.");
        }
        try {
            local.check(posting.guard(), overrides);
        } catch (MistakesException refused) {
            warnOnce(
                    refused.toString(),
                    "The fleet's changes to guard '" + posting.guard() + "' are ignored here. " + refused.getMessage());
            overrides.clear();
        }
        return new Orders(posting.orders().open(), overrides);
    }

    private <T> Optional<T> read(String text, Function<String, T> parser, String what) {
        try {
            return Optional.of(parser.apply(text));
        } catch (IllegalArgumentException unreadable) {
            warnOnce(what + text.hashCode(), "The " + what + " in Redis cannot be read, and are ignored.");
            return Optional.empty();
        }
    }

    private void warnOnce(String about, String warning) {
        if (warned.asMap().putIfAbsent(about, true) == null) {
            LOG.warn("{}", LogReporter.oneLine(warning));
        }
    }
}
