// What the browser keeps between visits. A write never fails: what localStorage refuses stays with
// this tab, and every read starts from what is stored now, so no tab works on a stale copy.
(function () {
  "use strict";
  const hcr = window.hcr;
  const UNSAVED = "unsaved";

  /** @typedef {Record<string, {base: any, value: any}>} Unsaved `base` is what was stored then. */
  /** @type {Set<(key: string | null, elsewhere: boolean) => void>} */
  const watchers = new Set();

  /** @param {() => any} risky Storage throws when it is full or switched off. */
  function attempt(risky) {
    try {
      return risky();
    } catch {
      return null;
    }
  }

  /** @param {string} key */
  const stored = (key) => attempt(() => JSON.parse(localStorage.getItem(key) ?? "null"));
  const inSession = () => attempt(() => JSON.parse(sessionStorage.getItem(UNSAVED) ?? "null"));
  /** @type {(one: unknown, other: unknown) => boolean} */
  const same = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

  // With no storage at all, the history entry outlasts a reload and the window's name a link.
  const handedOver = attempt(() => JSON.parse(window.name)[UNSAVED]);
  if (handedOver) window.name = "";
  /** @type {Unsaved} */
  let unsaved = inSession() ?? handedOver ?? history.state?.[UNSAVED] ?? {};
  let sessionHolds = true;

  function holdUnsaved() {
    attempt(() => sessionStorage.removeItem(UNSAVED));
    const nothing = !Object.keys(unsaved).length;
    sessionHolds = attempt(() => (sessionStorage.setItem(UNSAVED, JSON.stringify(unsaved)), true));
    const held = nothing || sessionHolds ? undefined : unsaved;
    if (held || history.state?.[UNSAVED]) {
      attempt(() => history.replaceState({ ...history.state, [UNSAVED]: held }, ""));
    }
  }

  /**
   * Our change to a list or a mapping, on top of what another tab did to it meanwhile.
   * @param {any} base @param {any} ours @param {any} theirs
   */
  function merged(base, ours, theirs) {
    if (same(base, theirs) || !ours || typeof ours !== "object") return ours;
    const isList = Array.isArray(ours);
    /** @param {any} whole */
    const parts = (whole) =>
      new Set((isList ? Object.values(whole ?? []) : Object.entries(whole ?? {})).map((part) => JSON.stringify(part)));
    const [before, mine, other] = [base, ours, theirs].map(parts);
    const kept = [...new Set([...mine, ...other])]
      .filter((part) => !before.has(part) || (mine.has(part) && other.has(part)))
      .map((part) => JSON.parse(part));
    return isList ? kept : Object.fromEntries(kept);
  }

  /** @param {string} key */
  function read(key) {
    return key in unsaved ? merged(unsaved[key].base, unsaved[key].value, stored(key)) : stored(key);
  }

  /** @param {string} key @param {any} value @param {any} [from] The value that it was made from. */
  function write(key, value, from = read(key)) {
    unsaved[key] = { base: stored(key), value: merged(from, value, read(key)) };
    // This one first, since a removal can make room for the others.
    for (const each of new Set([key, ...Object.keys(unsaved)])) {
      if (attempt(() => (localStorage.setItem(each, JSON.stringify(read(each))), true))) delete unsaved[each];
    }
    holdUnsaved();
    watchers.forEach((watcher) => watcher(key, false));
  }

  /** @param {string | null} key Null stands for any. */
  const changedElsewhere = (key) => watchers.forEach((watcher) => watcher(key, true));
  addEventListener("storage", (event) => changedElsewhere(event.key));
  addEventListener("pageshow", (event) => {
    if (!event.persisted) return;
    unsaved = inSession() ?? unsaved;
    changedElsewhere(null);
  });
  addEventListener("click", (event) => {
    const link = event.target instanceof Element && event.target.closest("a:not([download])");
    // Only for our own pages, because the next site in this tab could read the name.
    if (sessionHolds || !(link instanceof HTMLAnchorElement) || link.origin !== location.origin) return;
    if (!event.defaultPrevented && !event.ctrlKey && !event.metaKey) window.name = JSON.stringify({ [UNSAVED]: unsaved });
  });
  holdUnsaved();

  hcr.saved = {
    read,
    write,
    same,
    /** @param {string} key */
    isAtRisk: (key) => key in unsaved,
    /** @param {(key: string | null, elsewhere: boolean) => void} watcher */
    watch(watcher) {
      watchers.add(watcher);
      return () => void watchers.delete(watcher);
    },
    // A secret that this browser alone knows. `randomUUID` would need HTTPS.
    newKey: () => Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join(""),
  };
})();
