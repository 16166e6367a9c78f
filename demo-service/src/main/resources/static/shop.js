const SKU = "kettle";
const MODES = ["healthy", "flaky", "slow", "down", "throttling", "garbage", "overloaded"];

const byId = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const figure = (text) => element("span", { className: "figure" }, text);
const note = (text) => element("p", { className: "muted" }, text);
const badge = (text) => element("span", { className: "badge" }, text);

async function call(path, method = "GET") {
  try {
    const response = await fetch(`api/${path}`, { method });
    return { ok: response.ok, degraded: response.headers.has("Guarded-Degraded"), body: await response.json() };
  } catch {
    return { ok: false, body: { detail: "The shop cannot be reached." } };
  }
}

// Each widget turns its answer into nodes, or into nothing to hide itself.
const WIDGETS = {
  price: ({ amount, currency }, stale) => [
    figure(amount.toLocaleString("en", { style: "currency", currency })),
    ...(stale ? [badge("Last known price")] : []),
    note("Including VAT"),
  ],
  stock: ({ available }) => (available === null
    ? [figure("Unknown"), note("You can still order. We will confirm by e-mail.")]
    : [figure(`${available} in stock`), note("Ships tomorrow")]),
  rating: ({ stars, count }) => [figure(`★ ${stars}`), note(`From ${count} reviews`)],
  recommendations: (names) => (names.length ? [element("ul", {}, ...names.map((name) => element("li", {}, name)))] : []),
};

const latestLoad = {};

async function load(name, { quietly = false } = {}) {
  const widget = byId(name);
  const content = widget.lastElementChild;
  const thisLoad = (latestLoad[name] = Symbol());
  widget.ariaBusy = "true";
  if (!quietly) {
    content.replaceChildren(element("div", { className: "skeleton" }), element("div", { className: "skeleton short" }));
  }
  const { ok, degraded, body } = await call(`${name}/${SKU}`);
  if (latestLoad[name] !== thisLoad) {
    return;
  }
  const nodes = ok ? WIDGETS[name](body, degraded) : [
    element("p", { className: "error" }, body.detail),
    element("button", { type: "button", onclick: () => load(name) }, "Try again"),
  ];
  // Steady traffic must not take the button from under a finger.
  if (content.textContent !== nodes.map((node) => node.textContent).join("")) {
    content.replaceChildren(...nodes);
  }
  widget.hidden = nodes.length === 0;
  widget.ariaBusy = "false";
}

const loadAll = () => Object.keys(WIDGETS).forEach((name) => load(name));

function toast(text, errorId) {
  const link = element("a", { href: `actuator/guardedconsole?errorId=${errorId}`, target: "_blank" }, element("code", {}, errorId));
  const close = element("button", { type: "button", onclick: () => byId("toast").replaceChildren() }, "Dismiss");
  byId("toast").replaceChildren(element("div", {}, element("p", {}, text), ...(errorId ? [element("p", {}, "Error id ", link)] : [])), close);
}

async function order() {
  byId("order").disabled = true;
  const { ok, body } = await call(`orders/${SKU}`, "POST");
  byId("order").disabled = false;
  toast(ok ? "Thank you. Your order is placed." : body.detail, body.errorId);
}

function switchFor(name) {
  const select = element("select", { id: `mode-${name}` }, ...MODES.map((mode) => element("option", {}, mode)));
  select.onchange = async () => {
    await call(`backends/${name}/${select.value}`, "PUT");
    loadAll();
  };
  byId("switches").append(element("label", { htmlFor: select.id }, name), select, element("span", { id: `breaker-${name}`, className: "badge" }));
  return select;
}

async function watchBackends() {
  const { ok, body } = await call("backends");
  for (const { name, mode, breaker } of ok ? body : []) {
    const select = byId(`mode-${name}`) ?? switchFor(name);
    // A backend can heal by itself, so a change shows even while the visitor is on its switch.
    if (document.activeElement !== select || select.dataset.mode !== mode) {
      select.value = mode;
    }
    select.dataset.mode = mode;
    byId(`breaker-${name}`).textContent = breaker.toLowerCase().replace("_", "-");
    byId(`breaker-${name}`).dataset.state = breaker;
  }
  setTimeout(watchBackends, 500);
}

let traffic = null;

function toggleTraffic() {
  clearInterval(traffic);
  const idle = () => Object.keys(WIDGETS).filter((name) => byId(name).ariaBusy !== "true");
  traffic = traffic ? null : setInterval(() => idle().forEach((name) => load(name, { quietly: true })), 200);
  byId("traffic").ariaPressed = String(Boolean(traffic));
}

byId("order").onclick = order;
byId("traffic").onclick = toggleTraffic;
byId("reload").onclick = loadAll;
byId("script-error").onclick = () => {
  toast("The page threw an error and reported it. Look for (browser) in the console.");
  throw new Error("The demo's button threw this on purpose");
};
loadAll();
watchBackends();
