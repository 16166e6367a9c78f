package com.example.clients;

import static com.example.loopback.Verdicts.categoryOf;
import static com.example.loopback.Verdicts.verdictOn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.loopback.LoopbackServer;
import dev.guarded.Category;
import dev.guarded.Classification;
import dev.guarded.Guard;
import dev.guarded.Guards;
import dev.guarded.autoconfigure.GuardedAutoConfiguration;
import dev.guarded.autoconfigure.report.ReportingAutoConfiguration;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.MimeMessage;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.mail.SimpleMailMessage;
import org.springframework.mail.javamail.JavaMailSenderImpl;

class SmtpTest {

    private static ConfigurableApplicationContext application;

    private final AtomicInteger connections = new AtomicInteger();
    private final Properties settings = new Properties();

    @BeforeAll
    static void start() {
        application = new SpringApplicationBuilder(GuardsOnly.class)
                .properties(
                        "guarded.defaults.circuit-breaker.enabled=false", "guarded.defaults.retry.budget.enabled=false")
                .run();
    }

    @AfterAll
    static void stop() {
        application.close();
    }

    @ParameterizedTest
    @CsvSource({
        "greeting,421 busy,UNAVAILABLE",
        "greeting,554 no service,UNAVAILABLE",
        "greeting,hang up,NETWORK",
        "AUTH,535 5.7.8 wrong,PERMISSION",
        "AUTH,454 4.7.0 later,UNAVAILABLE",
        "AUTH,432 4.7.12 change the password,PERMISSION",
        "AUTH,hang up,NETWORK",
        "MAIL,421 closing,UNAVAILABLE",
        "MAIL,530 log in first,PERMISSION",
        "MAIL,stall,TIMEOUT",
        "MAIL,hang up,NETWORK",
        "RCPT,450 greylisted,UNAVAILABLE",
        "RCPT,550 no such user,CLIENT",
        "DATA,451 local error,UNAVAILABLE",
        ".,552 too large,CLIENT",
        ".,432 4.3.2 too many connections,THROTTLED",
        ".,454 Throttling failure: too fast,THROTTLED",
        ".,452 disk full,UNAVAILABLE"
    })
    void theServersReplyCodeDecides(String step, String reply, Category category) throws IOException {
        try (LoopbackServer server = server(step, reply)) {
            JavaMailSenderImpl sender = sender(server.port(), reply);

            assertThat(categoryOf(() -> sender.send(mailTo("b@example.com")))).isEqualTo(category);
            assertThat(categoryOf(() -> sendBare("b@example.com"))).isEqualTo(category);
        }
    }

    @Test
    void aBadAddressIsAClientErrorAndARefusedConnectionProvesThatNothingWasSent() throws IOException {
        try (Socket absent = LoopbackServer.refusing()) {
            JavaMailSenderImpl sender = sender(absent.getLocalPort(), "");

            assertThat(categoryOf(() -> sender.send(mailTo("b@@example.com")))).isEqualTo(Category.CLIENT);
            assertThat(categoryOf(() -> sendBare("b@@example.com"))).isEqualTo(Category.CLIENT);
            assertThat(verdictOn(() -> sender.send(mailTo("b@example.com"))).classification())
                    .isEqualTo(Classification.of(Category.NETWORK).withUnsent(true));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "RCPT TO:<c,450 greylisted,false,3",
        "RCPT TO:<c,450 greylisted,true,1",
        ".,451 later,false,3",
        ".,hang up,false,1"
    })
    void aMailIsRetriedOnlyIfNobodyGotIt(String step, String reply, String sendPartial, int attempts)
            throws IOException {
        settings.put("mail.smtp.sendpartial", sendPartial);
        try (LoopbackServer server = server(step, reply)) {
            JavaMailSenderImpl sender = sender(server.port(), reply);

            assertThat(attemptsOf(() -> sender.send(mailTo("b@example.com", "c@example.com"))))
                    .isEqualTo(attempts);
            assertThat(attemptsOf(() -> {
                        try {
                            sendBare("b@example.com, c@example.com");
                        } catch (MessagingException failure) {
                            throw new IllegalStateException(failure);
                        }
                    }))
                    .isEqualTo(attempts);
        }
    }

    @Test
    void aBatchIsNotRetriedSinceSomeOfItsMailsMayHaveBeenSent() throws IOException {
        try (LoopbackServer server = server("RCPT TO:<c", "450 greylisted")) {
            JavaMailSenderImpl sender = sender(server.port(), "");

            assertThat(attemptsOf(() -> sender.send(mailTo("b@example.com"), mailTo("c@example.com"))))
                    .isOne();
        }
    }

    private int attemptsOf(Runnable sending) {
        Guard guard = application.getBean(Guards.class).get("mail");
        assertThat(catchThrowable(() -> guard.run(sending::run))).isNotNull();
        return connections.getAndSet(0);
    }

    private JavaMailSenderImpl sender(int port, String reply) {
        settings.putAll(Map.of(
                "mail.smtp.host",
                LoopbackServer.HOST,
                "mail.smtp.port",
                String.valueOf(port),
                "mail.smtp.timeout",
                reply.equals("stall") ? "200" : "10000",
                "mail.smtp.localhost",
                "test",
                "mail.from",
                "a@example.com"));
        JavaMailSenderImpl sender = new JavaMailSenderImpl();
        sender.setHost(LoopbackServer.HOST);
        sender.setPort(port);
        sender.setUsername("dummy");
        sender.setPassword("dummy");
        sender.setJavaMailProperties(settings);
        return sender;
    }

    private static SimpleMailMessage mailTo(String... recipients) {
        SimpleMailMessage mail = new SimpleMailMessage();
        mail.setTo(recipients);
        mail.setText("Hello");
        return mail;
    }

    private void sendBare(String recipients) throws MessagingException {
        MimeMessage mail = new MimeMessage(Session.getInstance(settings));
        mail.setRecipients(Message.RecipientType.TO, recipients);
        mail.setText("Hello");
        Transport.send(mail, "dummy", "dummy");
    }

    private LoopbackServer server(String step, String failure) throws IOException {
        return new LoopbackServer((in, out) -> {
            connections.incrementAndGet();
            BufferedReader lines = new BufferedReader(new InputStreamReader(in, UTF_8));
            for (String line = "greeting"; line != null; line = lines.readLine()) {
                String reply = line.startsWith(step) ? failure : replyTo(line);
                if (reply.equals("hang up")) {
                    return;
                }
                if (Character.isDigit(reply.charAt(0))) {
                    out.write((reply + "\r\n").getBytes(UTF_8));
                }
            }
        });
    }

    private static String replyTo(String line) {
        return switch (line.split(" ")[0]) {
            case "greeting" -> "220 ready";
            case "EHLO" -> "250-test\r\n250 AUTH PLAIN";
            case "AUTH" -> "235 welcome";
            case "DATA" -> "354 go on";
            case "QUIT" -> "221 bye";
            case "MAIL", "RCPT", "RSET", "NOOP", "." -> "250 ok";
            default -> "none: a line of the message";
        };
    }

    /** Boot's own auto-configurations would connect the other clients to their default addresses. */
    @ImportAutoConfiguration({GuardedAutoConfiguration.class, ReportingAutoConfiguration.class})
    static class GuardsOnly {}
}
