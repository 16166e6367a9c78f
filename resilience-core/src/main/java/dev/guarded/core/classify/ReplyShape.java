package dev.guarded.core.classify;

import java.lang.reflect.Method;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a class that has no rule of its own exposes an HTTP reply, by the names that clients and generated SDKs use.
 *
 * @param explicit the accessors whose names can only mean an HTTP status
 * @param vague those that may as well give an error code, and count only beside headers
 * @param ofSdk those of the vague ones that give the status in an SDK's exception, even without headers
 * @param response those that give a whole response
 */
record ReplyShape(
        List<Method> explicit, List<Method> vague, List<Method> ofSdk, List<Method> response, HeaderAccess headers) {

    private static final List<String> EXPLICIT = List.of(
            "getStatusCode",
            "statusCode",
            "getHttpStatusCode",
            "httpStatusCode",
            "getHttpStatus",
            "httpStatus",
            "getResponseCode",
            "getResponseStatus",
            "getResponseStatusCode",
            "getStatusLine");
    private static final List<String> VAGUE = List.of("getStatus", "status", "getCode", "code");
    private static final List<String> RESPONSE = List.of("getResponse", "response", "getHttpResponse", "httpResponse");

    /** A server's response is the application's own answer, and no backend's. */
    private static final Pattern SERVER_SIDE =
            Pattern.compile("org\\.springframework\\.web\\.ErrorResponse|.*\\.(Server(Http)?Response|ServletResponse)");

    private static final ClassValue<ReplyShape> SHAPES = new ClassValue<>() {
        @Override
        protected ReplyShape computeValue(Class<?> type) {
            Class<?> read = Types.matches(type, SERVER_SIDE.asMatchPredicate()) ? Object.class : type;
            return new ReplyShape(
                    Accessors.named(read, EXPLICIT),
                    Accessors.named(read, VAGUE),
                    Accessors.named(
                            read,
                            read.getName().startsWith("com.google.") ? List.of("status", "code") : List.of("status")),
                    Accessors.named(read, RESPONSE),
                    HeaderAccess.of(read));
        }
    };

    private static final ClassValue<List<Method>> NUMBERS = new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> type) {
            // The application's own enum of error codes has such methods too.
            return Types.matches(
                            type, name -> name.contains("Http") || name.contains("http") || name.contains(".ws.rs."))
                    ? Accessors.named(type, List.of("value", "getValue", "getStatusCode", "getCode", "code"))
                    : List.of();
        }
    };

    static ReplyShape of(Class<?> type) {
        return SHAPES.get(type);
    }

    /** An entity may well have a status and headers, so a result must also be called a response. */
    static boolean isResponse(Class<?> type) {
        return Types.matches(type, name -> name.endsWith("Response")) && of(type).hasStatusAndHeaders();
    }

    /** Reads a response. */
    @Nullable
    HttpReply read(Object source) {
        return hasStatusAndHeaders() ? replyWith(source, statusIn(source, explicit, vague)) : null;
    }

    /** Reads an exception. One of the application's own, without headers, gives the status that it wants to answer with. */
    @Nullable
    HttpReply read(Throwable error, boolean own) {
        for (Method accessor : response) {
            Object inside = Accessors.call(accessor, error);
            HttpReply reply = inside == null ? null : of(inside.getClass()).read(inside);
            if (reply != null) {
                return reply;
            }
        }
        if (headers.exists() || own) {
            return read(error);
        }
        int status = statusIn(error, explicit, List.of());
        int guessed = status == 0 ? statusIn(error, ofSdk, List.of()) : 0;
        return replyWith(error, guessed >= 400 ? guessed : status);
    }

    private boolean hasStatusAndHeaders() {
        return headers.exists() && !(explicit.isEmpty() && vague.isEmpty());
    }

    private @Nullable HttpReply replyWith(Object source, int status) {
        return status == 0 ? null : new HttpReply(status, name -> headers.read(source, name));
    }

    /** Returns 0 if there is none, as when the request got no reply. */
    private static int statusIn(Object source, List<Method> first, List<Method> then) {
        for (List<Method> methods : List.of(first, then)) {
            for (Method method : methods) {
                Object value = Accessors.call(method, source);
                Object number = value == null || value instanceof Number
                        ? value
                        : Accessors.first(NUMBERS.get(value.getClass()), value);
                if (number instanceof Integer status && status >= 100 && status < 600) {
                    return status;
                }
            }
        }
        return 0;
    }
}
