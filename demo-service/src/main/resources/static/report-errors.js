// Sends this page's own errors to the service, where they join the same reports. It loads first, to miss none.

function sendError(error) {
  const report = {
    message: String(error?.message ?? error),
    stack: error?.stack,
    url: location.href,
    userAgent: navigator.userAgent,
    timestamp: new Date().toISOString(),
  };
  navigator.sendBeacon("api/errors", JSON.stringify(report));
}

addEventListener("error", (event) => sendError(event.error ?? event.message));
addEventListener("unhandledrejection", (event) => sendError(event.reason));
