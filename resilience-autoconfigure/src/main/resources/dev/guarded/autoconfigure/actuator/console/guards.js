// The table of guards, and the dialog with one guard's policy.

const OUTCOMES = ["success", "stale", "fallback", "silenced", "failed", "cancelled"];
const SECONDS = 60;
const rows = new Map();

class GuardRow {
  // One entry for each poll of the last minute, with what happened since the poll before.
  history = [];

  constructor(name, sendCommand) {
    this.name = name;
    this.cause = element("small");
    this.state = element("span", { class: "pill" });
    this.stateNote = element("small");
    this.paths = OUTCOMES.map((outcome) => element("path", { "data-outcome": outcome }));
    this.chart = element("svg", { class: "chart", role: "img", viewBox: `0 0 ${SECONDS * 4} 32` }, ...this.paths);
    this.notOk = element("td", { class: "number" });
    this.latency = element("td", { class: "number" });
    this.retries = element("td", { class: "number" });
    this.meter = element("meter", { "aria-label": `Retry budget of ${name}` });
    this.budget = element("span");
    this.open = button("Open", `Open ${name}`, () => sendCommand(name, { action: "open" }));
    this.reset = button("Reset", `Reset ${name}`, () => sendCommand(name, { action: "reset" }));
    this.edit = button("Policy", `Policy of ${name}`, () => showPolicy(name, this.writable));
    this.node = element("tr", { "data-guard": name },
      element("th", { scope: "row" }, name, this.cause),
      element("td", {}, this.state, this.stateNote),
      element("td", {}, this.chart),
      this.notOk, this.latency, this.retries,
      element("td", { class: "budget" }, this.meter, this.budget),
      element("td", { class: "actions" }, this.open, this.reset, this.edit));
  }

  update(guard, writable, now) {
    const since = (field, key) => Math.max(0, guard[field][key] - (this.guard[field][key] ?? 0));
    // After a gap, the counts since the last poll belong to no one second.
    if (this.guard && now - this.seenAt < 10) {
      this.history.push({
        at: now,
        counts: OUTCOMES.map((outcome) => since("outcomes", outcome)),
        categories: Object.keys(guard.categories).map((category) => [category, since("categories", category)]),
      });
    }
    this.history = this.history.filter((entry) => now - entry.at < SECONDS);
    Object.assign(this, { guard, writable, seenAt: now });
    this.showState(guard);
    this.showTraffic(now);
    const { p50, p99 } = guard.latencyMillis;
    setText(this.latency, p50 === undefined ? "–" : `${duration(p50)} / ${duration(p99)}`);
    setText(this.retries, guard.retries.toLocaleString("en"));
    setText(this.budget, guard.budget ? `${guard.budget.left}` : "off");
    this.meter.hidden = !guard.budget;
    if (guard.budget) {
      const { left, capacity } = guard.budget;
      Object.assign(this.meter, { max: capacity, low: capacity * 0.2, high: capacity * 0.5, optimum: capacity, value: left });
    }
    this.open.hidden = this.reset.hidden = !writable;
    setText(this.edit, writable ? "Edit" : "Policy");
    this.edit.setAttribute("aria-label", `${writable ? "Edit" : "Policy of"} ${this.name}`);
  }

  showState(guard) {
    const replicas = Object.entries(guard.replicas ?? {});
    this.state.dataset.state = guard.enabled ? guard.state : "OFF";
    setText(this.state, label(this.state.dataset.state));
    setText(this.stateNote, [
      ...(guard.rejecting === "BULKHEAD_FULL" ? ["its bulkhead is full"] : []),
      ...(guard.rejecting === "TOO_MANY_ABANDONED" ? ["rejecting: too much abandoned work"] : []),
      ...(guard.abandoned ? [`${plural(guard.abandoned, "abandoned attempt")} still running`] : []),
      ...(guard.chaos ? ["chaos is active"] : []),
      ...(guard.keys?.open ? [`${guard.keys.open} of ${plural(guard.keys.count, "key")} open`] : []),
      ...(replicas.every(([, state]) => state === guard.state)
        ? replicas.slice(1, 2).map(() => `on all ${replicas.length} replicas`)
        : replicas.map(([replica, state]) => `${replica}: ${label(state)}`)),
    ].join("\n"));
    this.tripped = guard.state !== "CLOSED" || guard.rejecting === "TOO_MANY_ABANDONED" || guard.keys?.open > 0 || replicas.some(([, state]) => state !== "CLOSED");
  }

  showTraffic(now) {
    const sum = (counts) => counts.reduce((a, b) => a + b, 0);
    const totals = OUTCOMES.map((_, index) => sum(this.history.map((entry) => entry.counts[index])));
    const peak = Math.max(1, ...this.history.map((entry) => sum(entry.counts)));
    this.paths.forEach((path, index) => path.setAttribute("d", this.history.map(({ at, counts }) => {
      const bottom = 32 - (32 * sum(counts.slice(0, index))) / peak;
      const x = (SECONDS - 1 - (now - at)) * 4;
      return counts[index] ? `M${x.toFixed(1)} ${bottom}v${(-32 * counts[index]) / peak}h3V${bottom}z` : "";
    }).join("")));
    const described = OUTCOMES.flatMap((outcome, index) => (totals[index] ? [`${totals[index]} ${outcome}`] : []));
    this.chart.setAttribute("aria-label", described.join(", ") || "No calls");
    this.badShare = sum(totals) ? 1 - totals[0] / sum(totals) : 0;
    setText(this.notOk, sum(totals) ? `${Math.ceil(this.badShare * 100)}%` : "–");
    this.notOk.classList.toggle("trouble", this.badShare > 0);

    const causes = new Map();
    const recent = this.history.length > 1 ? this.history.flatMap((entry) => entry.categories) : Object.entries(this.guard.categories);
    recent.filter(([, count]) => count).forEach(([category, count]) => causes.set(category, (causes.get(category) ?? 0) + count));
    setText(this.cause, [...causes].sort((a, b) => b[1] - a[1]).slice(0, 2).map(([category, count]) => `${count} ${category}`).join(", "));
  }
}

function updateGuards(view, sendCommand) {
  const now = performance.now() / 1000;
  const names = new Set(view.guards.map((guard) => guard.name));
  [...rows.keys()].filter((name) => !names.has(name)).forEach((name) => rows.delete(name));
  for (const guard of view.guards) {
    if (!rows.has(guard.name)) {
      rows.set(guard.name, new GuardRow(guard.name, sendCommand));
    }
    rows.get(guard.name).update(guard, view.writable, now);
  }
  listGuards();
}

// Guards in trouble come first. Rows keep their places under the pointer, so that a click never hits another guard.
function listGuards() {
  const body = byId("guards").tBodies[0];
  const wanted = byId("guard-search").value.trim().toLowerCase();
  const places = new Map([...body.children].map((node, index) => [node, index]));
  const pointedAt = body.matches(":hover");
  const rank = (row) => (pointedAt ? (places.get(row.node) ?? places.size) : row.tripped ? 0 : row.badShare > 0 ? 1 : 2);
  const shown = [...rows.values()].filter((row) => row.name.toLowerCase().includes(wanted));
  arrange(body, shown.sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name)).map((row) => row.node));
  byId("no-guards").hidden = shown.length > 0;
  setText(byId("no-guards"), rows.size ? "No guard has such a name." : "This service has no guards yet.");
}

function tell(text, trouble) {
  setText(byId("policy-message"), text);
  byId("policy-message").classList.toggle("trouble", trouble);
}

async function showPolicy(name, writable) {
  setText(byId("policy-title"), `Policy of ${name}`);
  tell(writable ? "A change applies to new calls at once, and lasts until it is unset." : "", false);
  byId("policy-rows").replaceChildren();
  byId("policy").showModal();
  try {
    const { policy } = await request(`/${encodeURIComponent(name)}`);
    byId("policy-rows").replaceChildren(...Object.keys(policy).map((key) => policyRow(name, key, policy[key], writable)));
  } catch (error) {
    tell(reasonOf(error), true);
  }
}

function policyRow(name, key, setting, writable) {
  const source = element("td", { class: "source" }, setting.source);
  if (!writable) {
    return element("tr", {}, element("th", { scope: "row" }, key), element("td", {}, setting.value || "–"), source);
  }
  const input = element("input", { "aria-label": key, autocomplete: "off", spellcheck: "false" });
  const unset = button("Unset", `Unset ${key}`, () => change({ action: "unset", property: key }));
  const form = element("form", {}, input, element("button", { "aria-label": `Set ${key}` }, "Set"), unset);
  const show = (current) => {
    input.value = current.value;
    unset.hidden = !current.live;
    setText(source, current.source);
  };
  async function change(command) {
    try {
      show((await request(`/${encodeURIComponent(name)}`, command)).policy[key]);
      tell(`${key} is now ${input.value || "not set"}.`, false);
    } catch (error) {
      tell(reasonOf(error), true);
    }
    input.focus();
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    change({ action: "set", property: key, value: input.value });
  });
  show(setting);
  return element("tr", {}, element("th", { scope: "row" }, key), element("td", {}, form), source);
}
