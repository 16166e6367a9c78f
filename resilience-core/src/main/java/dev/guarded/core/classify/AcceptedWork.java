package dev.guarded.core.classify;

import java.io.IOException;
import java.util.Set;
import java.util.stream.Stream;

/** Recognises a failure that came after the backend may have accepted work which is never safe to repeat. */
public final class AcceptedWork {

    /** An SMTP client waits here for the reply to a whole message, or to the QUIT after it. */
    private static final Set<String> AFTER_MESSAGE = Set.of("finishData", "finishBdat", "close");

    private AcceptedWork() {}

    public static boolean precedes(Throwable error) {
        return Causes.of(error).stream()
                .anyMatch(link -> isLostReply(link)
                        || failedMessages(link).anyMatch(failure -> isLostReply(Causes.root(failure))));
    }

    /** Spring's exception holds the failure of each message, and has none of them as its cause. */
    private static Stream<Throwable> failedMessages(Throwable link) {
        try {
            return Types.isA(link.getClass(), "org.springframework.mail.MailSendException")
                    ? Stream.of((Throwable[])
                            link.getClass().getMethod("getMessageExceptions").invoke(link))
                    : Stream.empty();
        } catch (ReflectiveOperationException unreadable) {
            return Stream.empty();
        }
    }

    private static boolean isLostReply(Throwable link) {
        return link instanceof IOException
                && Stream.of(link.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().endsWith(".mail.smtp.SMTPTransport")
                                && AFTER_MESSAGE.contains(frame.getMethodName()));
    }
}
