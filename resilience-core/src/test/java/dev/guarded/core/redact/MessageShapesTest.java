package dev.guarded.core.redact;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageShapesTest {

    private final Redactor redactor = new Redactor(List.of(), List.of());

    @ParameterizedTest
    @MethodSource("secrets")
    void masksTheMarkedSecretAndNothingElse(String marked) {
        assertThat(redactor.redact(marked.replaceAll("[«»]", "")))
                .isEqualTo(marked.replaceAll("«[^»]*»", Redactor.MASK));
    }

    @ParameterizedTest
    @MethodSource("secrets")
    void redactingTwiceChangesNothing(String marked) {
        String once = redactor.redact(marked.replaceAll("[«»]", ""));

        assertThat(redactor.redact(once)).isEqualTo(once);
    }

    @ParameterizedTest
    @MethodSource("clues")
    void aClueComesThroughWhole(String clue) {
        assertThat(redactor.redact(clue)).isEqualTo(clue);
    }

    @ParameterizedTest
    @MethodSource("clues")
    void aClueDoesNotShieldASecretAfterIt(String clue) {
        assertThat(redactor.redact(clue + "; password=S3CRET")).doesNotContain("S3CRET");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sk-proj-",
                "sk-ant-",
                "sk-",
                "glpat-",
                "glrt-",
                "whsec_",
                "npm_",
                "hf_",
                "xapp-",
                "ya29.",
                "hvs."
            })
    void aKeyIsKnownByItsPrefix(String prefix) {
        assertThat(redactor.redact("refused " + prefix + "S3CRET".repeat(4) + "."))
                .isEqualTo("refused [redacted].");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " ==> ", textBlock = """
            code=1234 ==> code=[redacted]
            ?key=ABC ==> ?key=[redacted]
            flag&code=a b,c=d&state=x ==> flag&code=[redacted]&state=x
            pass%77ord=a&q=100% ==> pass%77ord=[redacted]&q=100%
            a=1&amp;code=b&amp;c=2 ==> a=1&amp;code=[redacted]&amp;c=2
            to=some.one%40example.org&next=%2Fcb%3Fcode%3Dx ==> to=[redacted]&next=%2Fcb%3Fcode%3D[redacted]
            zipcode=123&code=&q=token ==> zipcode=123&code=&q=token
            """)
    void aKnownQueryIsReadParameterByParameter(String query, String expected) {
        assertThat(redactor.redactQuery(query)).isEqualTo(expected);
    }

    static List<String> secrets() throws IOException {
        return lines("secrets.txt");
    }

    static List<String> clues() throws IOException {
        return lines("clues.txt");
    }

    private static List<String> lines(String resource) throws IOException {
        try (InputStream in = MessageShapesTest.class.getResourceAsStream(resource)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                    .map(line -> line.replace('⏎', '\n'))
                    .toList();
        }
    }
}
