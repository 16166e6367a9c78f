package dev.guarded.autoconfigure.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.guarded.Guarded;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.FaultyServer;
import dev.guarded.autoconfigure.fixture.Rig;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.InputStreamResource;
import org.springframework.http.HttpEntity;
import org.springframework.mock.http.server.reactive.MockServerHttpRequest;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.server.MockServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class OneShotArgumentsTest {

    @RegisterExtension
    final Rig rig = new Rig();

    @RegisterExtension
    final FaultyServer server = new FaultyServer();

    @Test
    void anUploadIsNotRepeatedEmptyAndTheReportSaysToPassASupplier() {
        server.answers("503", "503", "200");
        Uploads uploads = rig.start(Uploads.class).bean(Uploads.class);

        assertThat(rig.run(() -> uploads.put(server.url(), stream()).statusCode()))
                .isEqualTo(503);
        assertThat(rig.run(() ->
                        uploads.put(server.url(), OneShotArgumentsTest::stream).statusCode()))
                .isEqualTo(200);

        assertThat(server.requests)
                .extracting(request -> request.body().length())
                .containsExactly(5000, 5000, 5000);
        assertThat(rig.reports())
                .singleElement()
                .satisfies(report ->
                        assertThat(report.context().get("notRetried")).contains("only once", "pass a supplier"));
    }

    static Stream<Object> usedUp() {
        InputStream stream = stream();
        return Stream.of(
                        stream,
                        new StringReader(""),
                        new ByteArrayOutputStream(),
                        new StringWriter(),
                        List.of(1).iterator(),
                        IntStream.of(1),
                        ByteBuffer.allocate(1),
                        new InputStreamResource(stream),
                        new Form(List.of(new Form(stream))),
                        new Import(Collections.nCopies(2000, new Form("line")), stream),
                        new MockHttpServletResponse(),
                        new MockHttpServletRequest("POST", "/"),
                        Flux.range(0, 2),
                        MockServerWebExchange.from(MockServerHttpRequest.get("/")),
                        MockServerHttpRequest.post("/").build(),
                        Optional.of(stream),
                        List.of(List.of(stream)),
                        Map.of("file", new InputStreamResource(stream)),
                        new HttpEntity<>(new InputStreamResource(stream)),
                        new Attachment("a", stream),
                        new Form(stream),
                        (Supplier<InputStream>) () -> stream)
                .map(argument -> arguments(argument));
    }

    @ParameterizedTest(autoCloseArguments = false, name = "{index}")
    @MethodSource("usedUp")
    void noGuardRepeatsAnAttemptThatHasHadOne(Object argument) {
        rig.backend.answers(new ConnectException());
        Uploads uploads = rig.with(".retry.max-attempts=1", "guarded.guards.outer.retry.max-attempts=3")
                .start(Uploads.class)
                .bean(Uploads.class);
        AtomicReference<Object> hidden = new AtomicReference<>(argument);

        rig.run(() -> rig.guard("outer").call(() -> uploads.take(hidden.get())));

        assertThat(rig.backend.count()).isEqualTo(1);
    }

    static Stream<Object> reusable() {
        return Stream.of(
                        "text",
                        new byte[1],
                        List.of(1),
                        new ByteArrayResource(new byte[1]),
                        Path.of("a"),
                        Mono.just(1),
                        new MockHttpServletRequest("GET", "/"),
                        new Attachment("a", null),
                        new Form(new Reopening()),
                        null)
                .map(argument -> arguments(argument));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("reusable")
    void otherArgumentsAreRetried(Object argument) {
        rig.backend.answers(503, "ok");
        Uploads uploads = rig.start(Uploads.class).bean(Uploads.class);

        assertThat(rig.run(() -> uploads.take(argument))).isEqualTo("ok");
    }

    @Test
    void anArgumentThatRefersToItselfIsSearchedToItsEnd() {
        Node plain = new Node(new ArrayList<>());
        plain.links().add(plain);
        Node withStream = new Node(List.of(plain, stream()));
        rig.backend.answers(503, "ok", 503, "ok");
        Uploads uploads = rig.start(Uploads.class).bean(Uploads.class);

        assertThat(rig.run(() -> uploads.take(plain))).isEqualTo("ok");
        assertThat(rig.run(() -> uploads.take(withStream))).isSameAs(rig.backend.lastError());
    }

    @Test
    void aLambdaThatCapturedAStreamIsNotRetriedAndOneThatCapturedAPublisherIs() {
        Backend backend = rig.start().backend;
        backend.answers(503, 503, "ok");
        InputStream stream = stream();
        Mono<String> cold = Mono.fromFuture(backend::request);

        assertThat(rig.run(() -> rig.guard("a").call(() -> stream.read() + backend.get())))
                .isSameAs(backend.lastError());
        assertThat(rig.finish(rig.guard("a").callAsync(() -> cold.toFuture()))).isEqualTo("ok");
    }

    private static InputStream stream() {
        return new ByteArrayInputStream(new byte[5000]);
    }

    record Node(List<Object> links) {}

    record Import(List<Form> lines, InputStream content) {}

    record Attachment(String name, InputStream content) {}

    static final class Reopening {
        private InputStream opened = stream();

        InputStream open() {
            opened = stream();
            return opened;
        }
    }

    static final class Form {
        final Object file;

        Form(Object file) {
            this.file = file;
        }
    }

    @Guarded("uploads")
    static class Uploads {

        private final HttpClient http =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

        @Autowired
        private Backend backend;

        public HttpResponse<Void> put(String url, InputStream content) throws Exception {
            return http.send(
                    HttpRequest.newBuilder(URI.create(url))
                            .PUT(HttpRequest.BodyPublishers.ofByteArray(content.readAllBytes()))
                            .build(),
                    HttpResponse.BodyHandlers.discarding());
        }

        public HttpResponse<Void> put(String url, Supplier<InputStream> content) throws Exception {
            return put(url, content.get());
        }

        public String take(Object argument) throws Exception {
            return backend.get();
        }
    }
}
