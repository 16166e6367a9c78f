// The list of recent failures. Attempts and stack are fetched when one is opened.

const failures = new Map();

function failureEntry(failure) {
  const count = element("span", { class: "number" });
  const detail = element("div", { class: "detail" });
  const shortType = failure.error.type.split(/[.$]/).pop();
  const node = element("details", { "data-id": failure.id },
    element("summary", {},
      element("time", { datetime: failure.time }, new Date(failure.time).toLocaleTimeString("en-GB")),
      element("strong", {}, failure.guard),
      element("span", {}, label(failure.category)),
      element("span", { class: "pill", "data-state": failure.outcome }, label(failure.outcome)),
      element("span", {}, failure.error.message ? `${shortType}: ${failure.error.message}` : shortType),
      count,
      element("code", {}, failure.id.slice(0, 8))),
    detail);
  node.addEventListener("toggle", () => node.open && loadDetail(failure.id, detail));
  const text = [failure.id, ...failure.path, failure.category, failure.error.type, failure.error.message].join(" ");
  return { node, count, text: text.toLowerCase() };
}

function stackOf(error, heading = "") {
  return [
    `${heading}${error.type}${error.message ? `: ${error.message}` : ""}`,
    ...error.frames.map((frame) => `    at ${frame}`),
    ...error.suppressed.map((other) => stackOf(other, "Suppressed: ")),
    ...(error.causes ?? []).map((cause) => stackOf(cause, "Caused by: ")),
  ].join("\n");
}

function attemptOf({ number, category, durationMillis, delayMillis, error }) {
  const wait = delayMillis ? `, then waited ${duration(delayMillis)}` : "";
  return `${number}. ${label(category)} after ${duration(durationMillis)}${wait}: ${error}`;
}

async function loadDetail(id, detail) {
  const block = (title, lines) => (lines.length ? [element("h3", {}, title), element("pre", { tabindex: 0 }, lines.join("\n"))] : []);
  try {
    const [failure] = (await request(`?errorId=${encodeURIComponent(id)}`)).failures;
    if (!failure) {
      throw new Refusal("This failure is no longer kept.");
    }
    const facts = { errorId: id, path: failure.path.join(" > "), ...failure.context };
    detail.replaceChildren(
      ...block("Context", Object.entries(facts).map(([key, value]) => `${key}: ${value}`)),
      ...block("Attempts", failure.trail.map(attemptOf)),
      ...block("Stack", [stackOf(failure.error)]));
  } catch (error) {
    detail.replaceChildren(reasonOf(error));
  }
}

function updateFailures(view) {
  const known = new Map(failures);
  failures.clear();
  for (const failure of view.failures) {
    const entry = known.get(failure.id) ?? failureEntry(failure);
    setText(entry.count, failure.occurrences > 1 ? `× ${failure.occurrences.toLocaleString("en")}` : "");
    failures.set(failure.id, entry);
  }
  // One that is being read stays, even when the service has let go of it.
  known.forEach((entry, id) => entry.node.open && failures.set(id, entry));
  listFailures();
}

function listFailures() {
  const wanted = byId("failure-search").value.trim().toLowerCase();
  const shown = [...failures.values()].filter((entry) => entry.text.includes(wanted));
  arrange(byId("failures"), shown.map((entry) => entry.node));
  byId("no-failures").hidden = shown.length > 0;
  setText(byId("no-failures"), wanted ? "No recent failure on this replica matches. Older ones are in the log." : "No failures so far.");
}
