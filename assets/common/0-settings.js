// The page's settings. The browser owns them: it keeps them in the address bar, sends them whole
// with each request, and goes back to the last good ones when a change is refused or fails.
(function () {
  "use strict";
  /**
   * @typedef {Record<string, any>} Settings
   * @typedef {"localStorage" | "sessionStorage"} Shelf
   * @typedef {{id: string, viewId: string, path: string, title: string, linkFormat: number, settings: Settings}} Page
   */
  window.hcr ??= Object.create(null);
  const hcr = window.hcr;
  const OWN = "own:";
  const TAB = "view.tab";
  // These belong to one visit: the menu must not bring them back.
  const NOT_REMEMBERED = ["view.shortlist", "view.groups"];
  // Servers refuse long request lines, so a longer link keeps its settings after the "#".
  const LONGEST_QUERY = 2000;
  const REFINE_AFTER_MS = 250;
  const FADE_AFTER_MS = 350;
  const PENDING_AGAIN_MS = 500;
  // Safari allows a hundred changes of address in thirty seconds.
  const ADDRESS = { burst: 20, windowMs: 30000, everyMs: 400 };

  /** @type {Set<() => void>} */
  const listeners = new Set();
  /** @type {Record<string, any>} */
  const state = (hcr.state = {
    settings: {},
    // The settings that the results on the page belong to.
    accepted: {},
    // Values under a thumb that is still being dragged, and the cards' readings there.
    drafts: {},
    preview: null,
    // What the controls show for the settings that the user has not changed.
    shown: {},
    message: null,
    offline: false,
    provisional: null,
    // The full run failed, and there are no better settings to go back to.
    stalled: false,
    pending: false,
    presenting: false,
  });
  /** @type {Page} */
  let page;
  /** @type {{serial: number, settings: Settings, refining?: boolean} | null} */
  let asked = null;
  let serial = 0;
  let refinement = 0;
  let fading = 0;
  let nextWrite = 0;
  /** @type {number[]} */
  let writes = [];
  // Where to go back to, should settings that had a provisional answer get no whole one.
  /** @type {Settings} */
  let lastInFull = {};

  /** @param {Record<string, any>} changes */
  function update(changes) {
    Object.assign(state, changes);
    listeners.forEach((listener) => listener());
  }

  /** @param {() => void} listener */
  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  /** @param {"waiting" | "provisional" | "ready"} status */
  function mark(status) {
    const was = document.body.dataset.status;
    document.body.dataset.status = status;
    if (status === was) return;
    // Fading restyles the whole page, which a quick answer should not have to wait for.
    clearTimeout(fading);
    document.body.classList.remove("stale");
    if (status === "waiting") fading = setTimeout(() => document.body.classList.add("stale"), FADE_AFTER_MS);
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   */
  function stored(shelf, key) {
    try {
      return JSON.parse(window[shelf].getItem(key) ?? "null");
    } catch {
      return null;
    }
  }

  /**
   * @param {Shelf} shelf
   * @param {string} key
   * @param {unknown} value
   */
  function store(shelf, key, value) {
    try {
      window[shelf].setItem(key, JSON.stringify(value));
    } catch {
      // These are conveniences, and the page works without them.
    }
  }

  /** @param {unknown} value */
  function encoded(value) {
    if (typeof value !== "string") return JSON.stringify(value);
    try {
      JSON.parse(value);
      return JSON.stringify(value);
    } catch {
      return value;
    }
  }

  /** @param {string[]} [without] */
  function linkTail(without = []) {
    const pairs = Object.entries(state.settings)
      .filter(([key]) => !without.includes(key))
      .map(([key, value]) => [key, encoded(value)]);
    const query = new URLSearchParams([...pairs, ["v", String(page.linkFormat)]]).toString();
    return pairs.length ? (query.length > LONGEST_QUERY ? "#" : "?") + query : "";
  }

  // A browser that is asked too often throws or does nothing, so this tries until it has worked.
  function writeAddress() {
    clearTimeout(nextWrite);
    store("sessionStorage", `address:${location.pathname}`, linkTail(NOT_REMEMBERED));
    const tail = linkTail();
    const written = () => location.search + location.hash === tail;
    if (written()) return;
    const now = performance.now();
    writes = writes.filter((time) => now - time < ADDRESS.windowMs);
    if (writes.length < ADDRESS.burst || now - Math.max(...writes) >= ADDRESS.everyMs) {
      writes.push(now);
      try {
        history.replaceState(history.state, "", location.pathname + tail);
      } catch {
        // Tried again below.
      }
    }
    if (!written()) nextWrite = setTimeout(writeAddress, ADDRESS.everyMs);
  }

  const fisheries = () => hcr.saved.read("fisheries");

  function view() {
    const fishery = String(state.settings.fishery ?? "");
    const own = fishery.startsWith(OWN) ? fisheries()?.[fishery.slice(OWN.length)] : null;
    return { settings: state.settings, own: own ?? null };
  }

  /** @param {boolean} refining */
  function ask(refining) {
    clearTimeout(refinement);
    asked = { serial: ++serial, settings: state.settings, refining };
    if (!refining) mark("waiting");
    if (state.stalled) update({ stalled: false });
    const data = { ...view(), serial, quick: !refining };
    hcr.sendAhead(page.viewId, data);
    window.dash_clientside.set_props(page.viewId, { data });
  }

  /** @param {Settings} settings */
  function adopt(settings) {
    update({ settings, drafts: {} });
    // One request at a time: a held arrow key must not queue a simulation for each step.
    if (!asked || asked.refining) ask(false);
    writeAddress();
  }

  // Nothing is under way.
  function rest() {
    if (state.provisional) update({ stalled: true });
    mark(state.provisional ? "provisional" : "ready");
  }

  // The cards leave their preview once no thumb is held and no answer is awaited.
  function endPreview() {
    if (state.preview && !Object.keys(state.drafts).length && (!asked || asked.refining)) update({ preview: null });
  }

  /** @param {{serial: number, refused?: string, provisional?: number, pending?: boolean}} answer */
  function answered(answer) {
    if (!asked || answer.serial !== asked.serial) return;
    const { settings } = asked;
    asked = null;
    const good = settings === state.accepted ? lastInFull : state.accepted;
    update({ pending: Boolean(answer.pending) });
    if (answer.refused) hcr.tell(answer.refused);
    else if (!answer.pending) {
      if (!answer.provisional) lastInFull = settings;
      update({ accepted: settings, provisional: answer.provisional ?? null });
    }
    if (settings !== state.settings) ask(false);
    else if (answer.pending) refinement = setTimeout(() => ask(true), PENDING_AGAIN_MS);
    else if (answer.refused && settings !== good) adopt(good);
    else if (answer.provisional) {
      mark("provisional");
      refinement = setTimeout(() => ask(true), REFINE_AFTER_MS);
    } else rest();
    endPreview();
  }

  // The page's own request got no answer. The results on the page are still those of `accepted`.
  /** @param {Event} event */
  function failed(event) {
    const { body, why } = /** @type {CustomEvent} */ (event).detail;
    if (!asked || !body.includes(`${page.id}.answer`) || !new RegExp(`"serial":${asked.serial}\\b`).test(body)) return;
    const canGoBack = asked.settings !== lastInFull;
    asked = null;
    hcr.tell(`${why ?? "The server could not answer."}${canGoBack ? " The page is back at its last good settings." : ""}`);
    update({ pending: false });
    if (state.provisional && canGoBack) return adopt(lastInFull);
    update({ settings: state.accepted, drafts: {}, preview: null });
    writeAddress();
    rest();
  }

  /**
   * @param {Settings} changes Null forgets a setting.
   * @param {string[]} [resets] Forgets the settings that start so. Starting afresh keeps the tab.
   */
  function change(changes, resets = []) {
    const kept = Object.entries(state.settings).filter(
      ([key]) => !resets.some((start) => key.startsWith(start) && (start || key !== TAB)),
    );
    const all = Object.entries({ ...Object.fromEntries(kept), ...changes });
    if (!state.message?.good) update({ message: null });
    adopt(Object.fromEntries(all.filter(([, value]) => value !== null)));
  }

  /** @param {Page} opened */
  function begin(opened) {
    page = opened;
    lastInFull = opened.settings;
    asked = { serial: 0, settings: opened.settings };
    document.title = opened.path === "/" ? "HCR Explorer" : `${opened.title} · HCR Explorer`;
    update({ settings: opened.settings, accepted: opened.settings });
    writeAddress();
    mark("waiting");
  }

  /** @param {boolean} presenting */
  function present(presenting) {
    document.documentElement.classList.toggle("presenting", presenting);
    store("localStorage", "presenting", presenting);
    update({ presenting });
  }

  window.addEventListener("hcr:failed", failed);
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
    view,
    tell: (/** @type {string} */ text, good = false) => update({ message: { text, good } }),
    drag: (/** @type {string} */ key, /** @type {number} */ value, preview = null) =>
      update({ drafts: { [key]: value }, preview }),
    letGo() {
      update({ drafts: {} });
      endPreview();
    },
    pin: (/** @type {string} */ name) =>
      window.dash_clientside.set_props("pinning", { data: { ...view(), path: page.path, name, time: Date.now() } }),
    // One key of the settings or the drafts, so that a control is not drawn again for another's sake.
    useKey: (/** @type {string} */ name, /** @type {string} */ key) =>
      React.useSyncExternalStore(subscribe, () => state[name][key]),
    useState: (/** @type {string} */ name) => React.useSyncExternalStore(subscribe, () => state[name]),
  });

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.hcr = {
    opening: () => ({
      path: location.pathname,
      query: location.search.slice(1) || (location.hash.includes("=") ? location.hash.slice(1) : ""),
      fisheries: fisheries(),
    }),
    change: (/** @type {{changes: Settings, resets: string[]}} */ request) => change(request.changes, request.resets),
  };

  present(stored("localStorage", "presenting") === true);
})();
