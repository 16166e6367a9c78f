package dev.guarded.core.redact;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedactorTest {

    private final Redactor redactor = new Redactor(List.of("tax-id"), List.of(Pattern.compile("ACME-[0-9]{2,6}")));

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", quoteCharacter = '`', textBlock = """
            login failed: password=hunter2 for bob ==> login failed: password=[redacted] for bob
            GET /a?x=1&access_token=abc&y=2 ==> GET /a?x=1&access_token=[redacted]&y=2
            "http://h/maps?key=abc123": refused ==> "http://h/maps?key=[redacted]": refused
            {"apiKey": "a \\" b", "n": 1} ==> {"apiKey": "[redacted]", "n": 1}
            {"pin":1234,"n":1} ==> {"pin":[redacted],"n":1}
            {\\"client_secret\\":\\"a b\\",\\"n\\":1} ==> {\\"client_secret\\":\\"[redacted]\\",\\"n\\":1}
            {"tokens": ["a", "b"], "n": 1} ==> {"tokens": [redacted], "n": 1}
            Authorization: Basic dXNlcjpwYXNz ==> Authorization: [redacted]
            Cookie: a=1; b=2 ==> Cookie: [redacted]
            sent Bearer abcdef123456 to it ==> sent Bearer [redacted] to it
            Invalid API key: abc123 given ==> Invalid API key: [redacted] given
            <password>a b</password> ==> <password>[redacted]</password>
            Login[user=bob, password=a,b&c] ==> Login[user=bob, password=[redacted]]
            redis://:p@ss/w0rd@host:6379/0 ==> redis://[redacted]@host:6379/0
            https://tok3n@host/path ==> https://[redacted]@host/path
            got eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln here ==> got [redacted] here
            card 4111 1111 1111 1111 123 declined ==> card [redacted] 123 declined
            card 378282246310005. ==> card [redacted].
            no user some.one+x@mail.example.org. ==> no user [redacted].
            /users/some.one%40example.org/orders ==> /users/[redacted]/orders
            POST https://hooks.slack.com/services/T0/B0/abc failed ==> POST https://hooks.slack.com/[redacted] failed
            grant_type=x&code=abc&client_assertion=def ==> grant_type=x&code=[redacted]&client_assertion=[redacted]
            Unexpected token: '<' with code=42 ==> Unexpected token: '<' with code=42
            TAX_ID=99 of ACME-1234 ==> TAX_ID=[redacted] of [redacted]
            """)
    void masksTheSecretAndKeepsTheRest(String text, String expected) {
        assertThat(redactor.redact(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Connection refused: http://127.0.0.1:8080/stock/42?page=2",
                "passenger=3 author: someone, key=sku-1",
                "order 4111111111111112 at 1766188800000",
                "com.acme.InvalidTokenException: expired",
                "Unrecognized token 'x' in com.acme.Stock@1b2c3d",
                "trace a4111111111111111bcdefabcdefabcd"
            })
    void leavesOrdinaryTextAlone(String text) {
        assertThat(redactor.redact(text)).isEqualTo(text);
    }

    @Property(seed = "2", tries = 2000)
    void noSecretSurvivesInAnyFormOrSpelling(
            @ForAll("names") String name,
            @ForAll("forms") String form,
            @ForAll("secrets") String secret,
            @ForAll("noise") String before,
            @ForAll("noise") String after) {
        String redacted = redactor.redact(before + " " + form.formatted(name, secret) + " " + after);

        assertThat(redacted).doesNotContain("ZQ").doesNotContain("QZ");
    }

    @Property(seed = "3", tries = 500)
    void anyTextComesOutWithinTheCap(@ForAll @StringLength(max = 300) String piece, @ForAll("forms") String form) {
        assertThat(redactor.redact((piece + form.formatted("token", piece)).repeat(40)))
                .hasSizeLessThanOrEqualTo(Redactor.MAX_LENGTH);
    }

    @Test
    void aSecretThatTheCapCutsThroughDoesNotShow() {
        String text = "password=" + "x".repeat(7975) + " some.one.long@example.org";

        assertThat(redactor.redact(text)).doesNotContain("some").endsWith("…");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a",
                "a.",
                "a@",
                "://a:",
                "token=",
                "token=\"",
                "token=[",
                "4",
                "4 ",
                "eyJ",
                "\\",
                "a@a.",
                "bearer "
            })
    void textBuiltToMakePatternsBacktrackIsStillCapped(String unit) {
        assertThat(redactor.redact(unit.repeat(1_000_000))).hasSizeLessThanOrEqualTo(Redactor.MAX_LENGTH);
    }

    @Test
    void anApplicationsPatternThatBacktracksIsStoppedAndMasksEverything() {
        Redactor careless = new Redactor(List.of(), List.of(Pattern.compile("(.*a){12}b")));

        assertThat(careless.redact("a".repeat(200))).startsWith("[redacted]").contains("too slow");
    }

    @Test
    void aValueUnderASecretNameIsMaskedWhole() {
        assertThat(redactor.redact("sessionToken", "plain words")).isEqualTo("[redacted]");
        assertThat(redactor.redact("tenant", "plain words")).isEqualTo("plain words");
    }

    @Provide
    Arbitrary<String> names() {
        return Arbitraries.of(
                "password",
                "PASSWORD",
                "dbPassword",
                "user.passwd",
                "db_pwd",
                "secret",
                "clientSecret",
                "AWS_SECRET_ACCESS_KEY",
                "token",
                "refresh-token",
                "idTokenHint",
                "apikey",
                "api_key",
                "X-API-KEY",
                "taxId");
    }

    @Provide
    Arbitrary<String> forms() {
        return Arbitraries.of(
                "%s=%s",
                "%s = %s",
                "%s: %s",
                "%s='%s x'",
                "{\"%s\":\"%s\"}",
                "{\"%s\" : \"x %s\"}",
                "{\\\"%s\\\":\\\"%s\\\"}",
                "http://h/p?a=1&%s=%s&b=2",
                "next=%%2F%%3F%s%%3D%s",
                "[%s:\"%s\"]",
                "{%s=[%s]}",
                "\n%s: x %s\n",
                "https://%s:%s@host/");
    }

    @Provide
    Arbitrary<String> secrets() {
        return Arbitraries.strings()
                .alpha()
                .numeric()
                .withChars("-_.~+/!$*,;&@#")
                .ofMaxLength(30)
                .map(middle -> "ZQ" + middle + "QZ");
    }

    @Provide
    Arbitrary<String> noise() {
        return Arbitraries.strings()
                .withCharRange('a', 'f')
                .numeric()
                .withChars(" .,:=\"'{}[]/\n")
                .ofMaxLength(40);
    }
}
