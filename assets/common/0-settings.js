// The page's settings. The browser owns them: it keeps them in the address bar, sends them whole
// with each request, and goes back to the last good ones when the server refuses a change.
(function () {
  "use strict";
  const hcr = (window.hcr = window.hcr || {});
  const OWN = "own:";
  // Servers refuse long request lines, so a longer link keeps its settings after the "#".
  const LONGEST_QUERY = 2000;
  const REFINE_AFTER_MS = 250;
  const RECONNECT_TRIES = 60;

  const listeners = new Set();
  const state = (hcr.state = {
    settings: {},
    // Values under a thumb that is still being dragged.
    drafts: {},
    // What the controls show for the settings that the user has not changed.
    shown: {},
    message: null,
    offline: false,
    provisional: null,
    presenting: false,
  });
  let page = null;
  let accepted = {};
  let asked = null;
  let serial = 0;
  let refinement = null;
  const answeredInFull = new Set();

  function update(changes) {
    Object.assign(state, changes);
    listeners.forEach((listener) => listener());
  }

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  function mark(status) {
    document.body.dataset.status = status;
  }

  function stored(storage, key) {
    try {
      return JSON.parse(window[storage].getItem(key));
    } catch {
      return null;
    }
  }

  function store(storage, key, value) {
    try {
      window[storage].setItem(key, JSON.stringify(value));
    } catch {
      // These are conveniences, and the page works without them.
    }
  }

  function encoded(value) {
    if (typeof value !== "string") return JSON.stringify(value);
    try {
      JSON.parse(value);
      return JSON.stringify(value);
    } catch {
      return value;
    }
  }

  function writeAddress() {
    const pairs = Object.entries(state.settings).map(([key, value]) => [key, encoded(value)]);
    const query = new URLSearchParams([...pairs, ["v", page.linkFormat]]).toString();
    const tail = pairs.length ? (query.length > LONGEST_QUERY ? "#" : "?") + query : "";
    history.replaceState(null, "", location.pathname + tail);
    store("sessionStorage", `address:${location.pathname}`, tail);
  }

  function view() {
    const fishery = String(state.settings.fishery ?? "");
    const fisheries = fishery.startsWith(OWN) && stored("localStorage", "fisheries");
    return { settings: state.settings, own: fisheries?.[fishery.slice(OWN.length)] ?? null };
  }

  function ask(refining) {
    clearTimeout(refinement);
    asked = { serial: ++serial, settings: state.settings, refining };
    const quick = !refining && !answeredInFull.has(JSON.stringify(state.settings));
    if (!refining) mark("waiting");
    dash_clientside.set_props(page.viewId, { data: { ...view(), serial, quick } });
  }

  function adopt(settings) {
    update({ settings, drafts: {} });
    writeAddress();
    // One request at a time: a held arrow key must not queue a simulation for each step.
    if (!asked || asked.refining) ask(false);
  }

  function answered(answer) {
    if (!asked || answer.serial !== asked.serial) return;
    const { settings } = asked;
    asked = null;
    if (answer.refused) update({ message: { text: answer.refused } });
    else {
      accepted = settings;
      if (!answer.provisional) answeredInFull.add(JSON.stringify(settings));
      update({ provisional: answer.provisional ?? null });
    }
    if (settings !== state.settings) ask(false);
    else if (settings !== accepted) adopt(accepted);
    else if (answer.provisional) {
      mark("provisional");
      refinement = setTimeout(() => ask(true), REFINE_AFTER_MS);
    } else mark("ready");
  }

  function change(changes, resets = []) {
    const kept = Object.entries(state.settings).filter(
      ([key]) => !resets.some((start) => key.startsWith(start)),
    );
    const all = Object.entries({ ...Object.fromEntries(kept), ...changes });
    if (!state.message?.good) update({ message: null });
    adopt(Object.fromEntries(all.filter(([, value]) => value !== null)));
  }

  function begin(opened) {
    page = opened;
    accepted = opened.settings;
    asked = { serial: 0, settings: accepted };
    document.title = opened.path === "/" ? "HCR Explorer" : `${opened.title} · HCR Explorer`;
    update({ settings: accepted });
    writeAddress();
    mark("waiting");
  }

  function present(presenting) {
    document.documentElement.classList.toggle("presenting", presenting);
    store("localStorage", "presenting", presenting);
    update({ presenting });
  }

  // Every request can safely be repeated, so a restart or a killed worker only costs time.
  const fetchOnce = window.fetch.bind(window);
  window.fetch = async function (...request) {
    for (let tries = 1; ; tries++) {
      try {
        const response = await fetchOnce(...request);
        if (![502, 503, 504].includes(response.status) || tries === RECONNECT_TRIES) {
          if (state.offline) update({ offline: false });
          if (response.status === 413) hcr.tell("That is more data than the server accepts.");
          return response;
        }
      } catch (error) {
        if (error.name === "AbortError") throw error;
        if (tries === RECONNECT_TRIES) {
          asked = null;
          update({ offline: false });
          hcr.tell("The server cannot be reached. Your settings are kept: reload to try again.");
          throw error;
        }
      }
      if (tries > 1) update({ offline: true });
      await new Promise((resume) => setTimeout(resume, Math.min(250 * tries, 2000)));
    }
  };

  // A link pasted over this one may differ only after the "#", which does not load the page.
  window.addEventListener("hashchange", () => location.hash.includes("=") && location.reload());

  Object.assign(hcr, {
    answered,
    begin,
    change,
    present,
    stored,
    subscribe,
    update,
    tell: (text, good = false) => update({ message: { text, good } }),
    drag: (key, value) => update({ drafts: { [key]: value } }),
    pin: (name) =>
      dash_clientside.set_props("pinning", {
        data: { ...view(), path: page.path, name, time: Date.now() },
      }),
    useState: (name) => React.useSyncExternalStore(subscribe, () => state[name]),
    post(route, body) {
      const config = JSON.parse(document.getElementById("_dash-config").textContent);
      return fetch(config.requests_pathname_prefix + route, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(body),
      });
    },
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.hcr = {
    opening: () => ({
      path: location.pathname,
      query: location.search.slice(1) || (location.hash.includes("=") ? location.hash.slice(1) : ""),
      fisheries: stored("localStorage", "fisheries"),
    }),
    change: (request) => change(request.changes, request.resets),
  };

  present(stored("localStorage", "presenting") === true);
})();
