package dev.guarded.autoconfigure.advice;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.ErrorReport;
import dev.guarded.ErrorReporter;
import dev.guarded.Failure;
import dev.guarded.Guarded;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.FaultyServer;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.engine.GuardRegistry;
import dev.guarded.core.engine.GuardRuntime;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.policy.Names;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.support.AopUtils;
import org.springframework.context.MessageSource;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.support.StaticMessageSource;
import org.springframework.core.annotation.AliasFor;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.support.RestClientAdapter;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.invoker.HttpServiceProxyFactory;

class ProxiesTest {

    @RegisterExtension
    final Rig rig = new Rig();

    @RegisterExtension
    final FaultyServer server = new FaultyServer();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anAnnotationOnAGenericInterfaceWorksWithEitherKindOfProxy(boolean cglib) {
        Named names = rig.with("spring.aop.proxy-target-class=" + cglib)
                .start(StoredNames.class)
                .bean(Named.class);
        Store<String> store = names;

        assertThat(AopUtils.isCglibProxy(names)).isEqualTo(cglib);
        assertThat(rig.run(() -> store.find("a"))).isEqualTo("unknown a");
        assertThat(guards()).containsExactly("stored-names-find");
    }

    @Test
    void anHttpInterfaceUsesItsDefaultMethodAsFallback() {
        server.answers("503");
        rig.context.registerBean(
                StockApi.class,
                () -> HttpServiceProxyFactory.builderFor(RestClientAdapter.create(RestClient.builder()
                                .requestFactory(new JdkClientHttpRequestFactory())
                                .baseUrl(server.url())
                                .build()))
                        .build()
                        .createClient(StockApi.class));
        StockApi api = rig.start().bean(StockApi.class);

        assertThat(rig.run(() -> api.stock("a"))).isEqualTo("no stock of a");
        assertThat(server.requests).hasSize(3);
        assertThat(guards()).containsExactly("stock-api-stock");
    }

    @ParameterizedTest
    @CsvSource({
        "InventoryClient,inventory-client",
        "HTTPClientV2,http-client-v2",
        "getURL,get-url",
        "_load$all,load-all",
        "s3Store,s3-store"
    })
    void defaultNamesAreInKebabCase(String name, String kebab) {
        assertThat(Names.kebab(name)).isEqualTo(kebab);
    }

    @Test
    void theNearestAnnotationWinsAndAComposedOneCounts() {
        Mixed mixed = rig.start(Mixed.class).bean(Mixed.class);

        mixed.byClass();
        mixed.inherited();
        mixed.composed();
        assertThat(mixed.toString()).isNotEmpty();

        assertThat(rig.ended).hasSize(3);
        assertThat(guards()).containsExactly("class-level", "composed", "inherited");
    }

    @Test
    void anObjectThatTheFactoryMakesOnRequestSharesTheGuardOfItsClassesBean() {
        rig.start(StoredNames.class);
        List<String> before = guards();

        rig.run(() -> ((Named) rig.context.getBeanFactory().createBean(StoredNames.class)).find("a"));

        assertThat(rig.ended).hasSize(1);
        assertThat(guards()).isEqualTo(before);
    }

    @Test
    void beansWhoseDefaultNamesCollideGetTheirBeanNamesInFront() {
        rig.context.registerBean("euNames", StoredNames.class);
        rig.context.registerBean("usNames", Named.class, StoredNames::new);
        rig.with("guarded.guards.eu-names-stored-names-find.retry.max-attempts=1")
                .start();

        rig.run(() -> rig.context.getBean("euNames", Named.class).find("a"));
        rig.run(() -> rig.context.getBean("usNames", Named.class).find("a"));

        assertThat(guards()).containsExactly("eu-names-stored-names-find", "us-names-stored-names-find");
        assertThat(rig.ended).extracting(GuardEvent.CallEnded::attempts).containsExactly(1, 3);
    }

    @Test
    void aFallbackMayBeAPrivateMethodOfAnotherProxiedBean() {
        rig.context.registerBean("spare", Spare.class);
        Varied varied = rig.start(Varied.class).bean(Varied.class);

        assertThat(varied.elsewhere()).isEqualTo("from the spare");
    }

    @Test
    void silentGivesEachTypesEmptyValue() {
        rig.context.registerBean("spare", Spare.class);
        Varied varied = rig.start(Varied.class).bean(Varied.class);

        varied.nothing();
        assertThat(varied.optional()).isEmpty();
        assertThat(varied.set()).isEmpty();
        assertThat(varied.map()).isEmpty();
        assertThat(varied.array()).isEmpty();
        assertThat(varied.future().join()).isEmpty();
        assertThat(varied.generic(String.class)).isNull();
    }

    @Test
    void aMessageCodeIsResolvedInTheCallersLocale() {
        StaticMessageSource messages = new StaticMessageSource();
        messages.addMessage("stock.offline", Locale.GERMAN, "Das Lager ist offline.");
        rig.context.registerBean("messageSource", MessageSource.class, () -> messages);
        Spare spare = rig.start(Spare.class).bean(Spare.class);

        assertThat(rig.run(() -> {
                    LocaleContextHolder.setLocale(Locale.GERMAN);
                    return spare.message();
                }))
                .isEqualTo("Das Lager ist offline.");
    }

    @Test
    void anAspectFurtherInRunsForEachAttemptEvenOnAWorker() {
        Named names =
                rig.with(".timeout=1s").start(StoredNames.class, Watching.class).bean(Named.class);

        rig.run(() -> names.find("a"));

        assertThat(rig.bean(Watching.class).seen).containsExactly("a", "a", "a");
    }

    @Test
    void aBeanMayCallAGuardWhileTheContextStarts() {
        assertThat(rig.with(".retry.max-attempts=1")
                        .start(StoredNames.class, Eager.class)
                        .bean(Eager.class)
                        .name)
                .isEqualTo("unknown early");
        assertThat(rig.reports()).hasSize(1);
    }

    @Test
    void whenTheLibraryIsOffThereAreNoProxiesAndTheGuardsBeanMakesPlainCalls() {
        rig.backend.answers(503);
        rig.with("guarded.enabled=false").start(Client.WithFallback.class);

        assertThat(AopUtils.isAopProxy(rig.bean(Client.class))).isFalse();
        assertThat(rig.run(() -> rig.guard("any").call(rig.backend::get, failure -> "fallback")))
                .isSameAs(rig.backend.lastError());
        assertThat(rig.backend.count()).isEqualTo(1);
    }

    private List<String> guards() {
        return rig.bean(GuardRegistry.class).all().stream()
                .map(GuardRuntime::name)
                .toList();
    }

    interface Store<T> {
        @Guarded(fallback = "unknown")
        T find(T id);
    }

    interface Named extends Store<String> {}

    static class StoredNames implements Named {

        @Override
        public String find(String id) {
            throw Backend.status(503);
        }

        String unknown(String id) {
            return "unknown " + id;
        }
    }

    static class Eager implements ErrorReporter {

        final String name;

        Eager(Named names) {
            name = names.find("early");
        }

        @Override
        public void report(ErrorReport report) {}
    }

    @Guarded(fallback = "none")
    interface StockApi {

        @GetExchange("/{sku}")
        String stock(@PathVariable String sku);

        default String none(String sku, Failure failure) {
            return "no stock of " + sku;
        }
    }

    @Guarded
    @Retention(RetentionPolicy.RUNTIME)
    @interface Remote {
        @AliasFor(annotation = Guarded.class, attribute = "value")
        String name();
    }

    static class Base {
        @Guarded("inherited")
        public void inherited() {}
    }

    @Guarded("class-level")
    static class Mixed extends Base {

        public void byClass() {}

        @Remote(name = "composed")
        public void composed() {}
    }

    static class Spare {

        private final String text = new String("from the spare");

        @Guarded(fallback = "tell", message = "{stock.offline}")
        public String message() {
            throw new IllegalStateException();
        }

        private String tell(Failure failure) {
            return failure.userMessage();
        }

        private String text() {
            return text;
        }
    }

    @Guarded(silent = true)
    static class Varied {

        @Guarded(fallback = "spare::text")
        String elsewhere() {
            throw new IllegalStateException();
        }

        void nothing() {
            throw new IllegalStateException();
        }

        Optional<String> optional() {
            throw new IllegalStateException();
        }

        SortedSet<String> set() {
            throw new IllegalStateException();
        }

        Map<String, String> map() {
            throw new IllegalStateException();
        }

        int[] array() {
            throw new IllegalStateException();
        }

        CompletableFuture<List<String>> future() {
            throw new IllegalStateException();
        }

        <T> T generic(Class<T> type) {
            throw new IllegalStateException();
        }
    }

    @Aspect
    static class Watching {

        final List<String> seen = new CopyOnWriteArrayList<>();

        @Around("execution(* *..StoredNames.find(..)) && args(id)")
        Object watch(ProceedingJoinPoint call, String id) throws Throwable {
            seen.add(id);
            return call.proceed();
        }
    }
}
