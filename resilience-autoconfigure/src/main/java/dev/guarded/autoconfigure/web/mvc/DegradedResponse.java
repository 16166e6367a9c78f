package dev.guarded.autoconfigure.web.mvc;

import dev.guarded.autoconfigure.caller.RequestContext;
import dev.guarded.autoconfigure.web.WebResponse;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;

/** Adds the degraded header just before the body begins, on the thread that writes it. */
final class DegradedResponse extends HttpServletResponseWrapper {

    private final RequestContext requestContext;

    DegradedResponse(HttpServletResponse response, RequestContext requestContext) {
        super(response);
        this.requestContext = requestContext;
    }

    @Override
    public ServletOutputStream getOutputStream() throws IOException {
        addDegradedHeader();
        return super.getOutputStream();
    }

    @Override
    public PrintWriter getWriter() throws IOException {
        addDegradedHeader();
        return super.getWriter();
    }

    @Override
    public void flushBuffer() throws IOException {
        addDegradedHeader();
        super.flushBuffer();
    }

    @Override
    public void sendRedirect(String location) throws IOException {
        addDegradedHeader();
        super.sendRedirect(location);
    }

    void addDegradedHeader() {
        String guards = requestContext.degraded();
        if (!guards.isEmpty() && !isCommitted()) {
            setHeader(WebResponse.DEGRADED_HEADER, guards);
        }
    }
}
