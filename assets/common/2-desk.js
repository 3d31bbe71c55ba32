// The user's work on every page: the stores that callbacks see, changes to the shortlist, undo, and
// the warning that the browser cannot keep it. See callbacks/pages/workshop/desk.py.
(function () {
  "use strict";
  const hcr = window.hcr;
  const { createElement: h, useEffect, useLayoutEffect, useReducer, useRef } = React;
  const { saved } = hcr;
  const STORES = ["shortlist", "fisheries", "minutes"];
  const GROUPS = "workshop-groups";
  // Other actions send only the fisheries that they use, to stay within a proxy's limit.
  const NEED_ALL_FISHERIES = ["save", "open-file", "open-link"];

  /**
   * The server's reply, or null once the user has been told why there is none.
   * @param {string} route @param {object} body
   */
  async function request(route, body) {
    const response = await hcr.post(route, body).catch(() => null);
    const reply = await response?.json().catch(() => null);
    if (reply && !reply.refused) return reply;
    const cause = response?.status === 413 ? "That is more data than the server accepts. Nothing was changed." : "The server did not answer. Try again.";
    hcr.tell(reply?.refused ?? cause);
    return null;
  }

  /** @param {BlobPart} content */
  const addressOf = (content) => URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));

  /** @param {any} action @param {Record<string, any>} settings */
  async function send(action, settings) {
    const held = Object.fromEntries(STORES.map((key) => [key, saved.read(key)]));
    const used = [action, ...Object.values(held.shortlist ?? [])].map((entry) => entry?.fishery);
    const fisheries = Object.entries(held.fisheries ?? {}).map(([name, table]) => {
      const needed = NEED_ALL_FISHERIES.includes(action.do) || used.includes(`own:${name}`);
      return [name, needed ? table : null];
    });
    const reply = await request("_desk", { ...action, ...held, fisheries: Object.fromEntries(fisheries), settings });
    if (!reply) return null;
    const { shortlist, minutes, newFisheries, message, file } = reply;
    if (newFisheries) saved.write("fisheries", { ...saved.read("fisheries"), ...newFisheries });
    if (shortlist) saved.write("shortlist", shortlist, held.shortlist);
    if (minutes) saved.write("minutes", minutes, held.minutes);
    if (message) hcr.tell(message.text, message.good);
    if (file) Object.assign(document.createElement("a"), { href: addressOf(file.text), download: file.name }).click();
    return reply;
  }

  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();
  hcr.desk = {
    GROUPS,
    addressOf,
    request,
    // The workshop page replaces these two.
    settings: () => (saved.read(GROUPS) ? { "view.groups": saved.read(GROUPS) } : {}),
    /** @type {(reply: any) => void} */
    heard: () => {},
    /**
     * One at a time, since each starts from what the last one left. A failure holds up no other.
     * @param {object} action
     */
    act(action) {
      const done = queue.then(async () => {
        const reply = await send({ key: saved.read("room"), ...action }, hcr.desk.settings());
        if (reply) hcr.desk.heard(reply);
        return reply;
      });
      queue = done.catch(reportError);
      return done;
    },
  };

  /** @param {string} name @param {() => void} restore */
  hcr.offerUndo = (name, restore) => hcr.update({ undos: [...(hcr.state.undos ?? []), { name, restore }] });

  /** @param {string} name */
  saved.removeFishery = function (name) {
    const { [name]: table, ...others } = saved.read("fisheries") ?? {};
    if (!table) return;
    saved.write("fisheries", others);
    hcr.offerUndo(name, () => {
      const now = saved.read("fisheries") ?? {};
      let free = name;
      for (let copy = 2; Object.hasOwn(now, free) && !saved.same(now[free], table); copy++) free = `${name} (${copy})`;
      saved.write("fisheries", { ...now, [free]: table });
    });
  };

  /** @type {(text: string, onClick: () => unknown, more?: object) => unknown} */
  const button = (text, onClick, more) => h("button", { type: "button", onClick, ...more }, text);
  hcr.button = button;

  function Notices() {
    const redraw = useReducer((/** @type {number} */ count) => count + 1, 0)[1];
    useEffect(() => saved.watch(redraw), []);
    /** @type {{name: string, restore: () => void}[]} */
    const undos = hcr.useState("undos") ?? [];
    const last = undos.at(-1);
    const atRisk = [...STORES, GROUPS].some(saved.isAtRisk);
    function undo() {
      hcr.update({ undos: undos.slice(0, -1) });
      last?.restore();
    }
    return h(
      "div",
      { id: "notices", role: "status" },
      last &&
        h(
          "p",
          null,
          h("span", null, `Removed ${last.name}.`),
          button(`Bring back ${last.name}`, undo),
          button("✕", () => hcr.update({ undos: [] }), { "aria-label": "Leave it removed" }),
        ),
      atRisk &&
        h(
          "p",
          { className: "at-risk" },
          h("span", null, "This browser's storage is full or switched off. Your work lasts only as long as this tab, so save a file."),
          button("Save a file now", () => hcr.desk.act({ do: "save" })),
        ),
    );
  }

  /**
   * A store as Dash's callbacks see it.
   * @param {{id: string, data: any, setProps: (props: object) => void}} props
   */
  hcr.Saved = function ({ id, data, setProps }) {
    const known = useRef(undefined);
    function load() {
      const now = saved.read(id);
      if (known.current === undefined || !saved.same(now, known.current)) setProps({ data: (known.current = now) });
    }
    useLayoutEffect(() => {
      if (known.current === undefined) return load();
      if (data === null || saved.same(data, known.current)) return;
      const from = known.current;
      saved.write(id, (known.current = data), from);
    }, [data]);
    useEffect(() => saved.watch(load), []);
    return id === "shortlist" ? h(Notices) : null;
  };
})();
