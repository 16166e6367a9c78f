package dev.guarded.autoconfigure.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.guarded.Guarded;
import dev.guarded.autoconfigure.ExecutionResources;
import dev.guarded.autoconfigure.caller.CallerContext;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryReturnType;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import dev.guarded.core.time.TimeSource;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.sentry.IScopes;
import io.sentry.Sentry;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** On real threads, since it is they that could lose or leak the context. */
class ContextTest {

    private static final String CALLERS = "mdc=42 user=someone locale=de request=marked span=checkout sentry=tagged";

    @RegisterExtension
    final Rig rig = new Rig().onRealTime();

    private final ObservationRegistry observations = ObservationRegistry.create();
    private final List<String> seen = new CopyOnWriteArrayList<>();

    @BeforeEach
    void start() {
        observations.observationConfig().observationHandler(context -> true);
        Sentry.init(options -> options.setDsn("http://key@127.0.0.1:9/1"));
        rig.context.registerBean("context", Runnable.class, () -> () -> seen.add(describe()));
        rig.with(".timeout=1m", ".retry.initial-delay=1ms").start(Looking.class);
    }

    @AfterEach
    void stop() {
        Sentry.close();
    }

    @EveryReturnType
    void reachesEveryAttemptAndTheFallbackAndNeverTheNextTask(Style style) throws Exception {
        Executor foreign = task -> new Thread(task).start();
        rig.backend.answers((Supplier<Object>) () -> {
            seen.add(describe());
            return CompletableFuture.supplyAsync(
                    () -> {
                        throw Backend.status(503);
                    },
                    foreign);
        });

        onNewThread(() -> inCallersContext(() -> call(style)));
        assertThat(seen).containsExactly(CALLERS, CALLERS, CALLERS, CALLERS);
        assertThat(rig.reports().get(0).context()).containsEntry("order", "42").containsEntry("userId", "someone");

        seen.clear();
        Executor workers = rig.bean(ExecutionResources.class).workers();
        for (int i = 0; i < 40; i++) {
            workers.execute(() -> seen.add(describe()));
            rig.bean(TimeSource.class).schedule(() -> seen.add(describe()), 0);
        }
        await().until(() -> seen.size() == 80);
        assertThat(seen).containsOnly("mdc=null user=null locale=null request=null span=null sentry=null");
    }

    private String call(Style style) throws Exception {
        Client client = rig.bean(Client.class);
        return style == Style.BLOCKING
                ? client.blocking("sku")
                : style.call(rig, client, "sku").get();
    }

    private String inCallersContext(Callable<String> call) throws Exception {
        MDC.put("order", "42");
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken("someone", ""));
        LocaleContextHolder.setLocale(Locale.GERMAN);
        MockHttpServletRequest request = new MockHttpServletRequest();
        request.setAttribute("mark", "marked");
        RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(request));
        Sentry.forkedRootScopes("test").makeCurrent();
        Sentry.setExtra("mark", "tagged");
        return Observation.createNotStarted("checkout", observations).observeChecked(call::call);
    }

    private String describe() {
        RequestAttributes request = RequestContextHolder.getRequestAttributes();
        Observation observation = observations.getCurrentObservation();
        IScopes scopes = Sentry.getCurrentScopes(false);
        return "mdc=%s user=%s locale=%s request=%s span=%s sentry=%s"
                .formatted(
                        MDC.get("order"),
                        rig.bean(CallerContext.class).user(),
                        LocaleContextHolder.getLocaleContext() == null ? null : LocaleContextHolder.getLocale(),
                        request == null ? null : request.getAttribute("mark", RequestAttributes.SCOPE_REQUEST),
                        observation == null ? null : observation.getContext().getName(),
                        scopes == null
                                ? null
                                : scopes.getIsolationScope().getExtras().get("mark"));
    }

    private static void onNewThread(Callable<String> work) throws Exception {
        FutureTask<String> task = new FutureTask<>(work);
        new Thread(task).start();
        assertThat(task.get()).isEqualTo("fallback");
    }

    @Guarded(value = "backend", fallback = "recover")
    static class Looking extends Client {

        @Autowired
        private Runnable context;

        String recover() {
            context.run();
            return "fallback";
        }
    }
}
