// The shortlist on the workshop page. The browser's store is the shortlist, and the address only a
// copy of it, which is taken in once: when someone opens it as a link.
(function () {
  "use strict";
  const hcr = window.hcr;
  const { createElement: h, useEffect, useRef, useState } = React;
  const { button, desk, saved } = hcr;
  const { act } = desk;
  const LINK = "view.shortlist";
  const GROUPS = "view.groups";
  // Marks a history entry whose address this page wrote. Back and reload find the mark; a link does not.
  const OURS = "shortlistTakenIn";

  /** @param {string} colour */
  const dot = (colour) => h("span", { className: "dot", style: { background: colour } });

  /** @param {{maxBytes: number}} props */
  function Opener({ maxBytes }) {
    const input = useRef(null);
    /** @param {{target: HTMLInputElement}} event */
    function chosen({ target }) {
      const file = target.files?.[0];
      if (!file) return;
      const reader = new FileReader();
      reader.onload = () => act({ do: "open-file", name: file.name, content: String(reader.result).split(",")[1] ?? "" });
      reader.onerror = () => hcr.tell(`'${file.name}' could not be read. Your shortlist is unchanged.`);
      if (file.size <= maxBytes) reader.readAsDataURL(file);
      else hcr.tell(`'${file.name}' is over the limit of ${maxBytes / 1e6} MB. Your shortlist is unchanged.`);
      target.value = "";
    }
    return h(
      "span",
      null,
      button("Open a workshop file", () => input.current.click()),
      h("input", { ref: input, type: "file", accept: ".json", hidden: true, onChange: chosen }),
    );
  }

  /**
   * A list of choices and a button that acts on the chosen one.
   * @param {{about: string, offers: string[][], usual?: string, text: string, primary?: boolean, onPick: (value: string) => void}} props
   */
  hcr.WorkshopPicker = function ({ about, offers, usual, text, primary, onPick }) {
    const [choice, setChoice] = useState(null);
    const value = [choice, usual].find((wanted) => offers.some(([offered]) => offered === wanted)) ?? offers[0][0];
    return h(
      "span",
      { className: "adder" },
      h(
        "select",
        { "aria-label": about, value, onChange: (/** @type {any} */ event) => setChoice(event.target.value) },
        offers.map(([key, label]) => h("option", { key, value: key }, label)),
      ),
      button(text, () => onPick(value), { className: primary ? "primary" : undefined }),
    );
  };

  /** @param {string} name @param {string} [words] What to call it when offering to bring it back. */
  async function remove(name, words = name) {
    const removed = (await act({ do: "remove", name }))?.removed;
    if (!removed) return;
    hcr.offerUndo(words, () => {
      /** @type {unknown[]} */
      const now = saved.read("shortlist") ?? [];
      if (!now.some((entry) => saved.same(entry, removed.entry))) now.splice(removed.place, 0, removed.entry);
      saved.write("shortlist", now);
      act({ do: "refresh" });
    });
  }

  /**
   * @typedef {{name: string, colour: string, text: string, address?: string}} Item
   * @param {{item: Item}} props
   */
  function Entry({ item: { name, colour, text, address } }) {
    const rename = (/** @type {string} */ to) => act({ do: "rename", name, to });
    return h(
      "li",
      null,
      dot(colour),
      h(hcr.Box, { text: name, "aria-label": `Name of ${name}`, maxLength: 80, onDone: rename }),
      h("span", { className: "about" }, text),
      address && h("a", { href: address, "aria-label": `Open ${name} on its page` }, "Open"),
      button("Remove", () => remove(name), { "aria-label": `Remove ${name}` }),
    );
  }

  /**
   * Changes that the user did not make must not clear a message, such as one about a bad link.
   * @param {Record<string, unknown>} changes @param {string[]} [resets]
   */
  function follow(changes, resets = []) {
    const { settings, message } = hcr.state;
    if (!resets.length && Object.entries(changes).every(([key, value]) => saved.same(settings[key], value))) return;
    hcr.change(changes, resets);
    hcr.update({ message });
  }

  function followSavedGroups() {
    const groups = saved.read(desk.GROUPS);
    if (groups) follow({ [GROUPS]: groups });
  }

  /** @param {any} listing */
  function heard(listing) {
    if (listing.changes[GROUPS]) saved.write(desk.GROUPS, listing.changes[GROUPS]);
    try {
      if (!history.state?.[OURS]) history.replaceState({ ...history.state, [OURS]: true }, "");
    } catch {
      // The browser limits such changes, and the next reply tries again.
    }
    follow(listing.changes, listing.resets);
    hcr.update({ listing, listingFailed: false });
  }

  async function open() {
    const { settings } = hcr.state;
    // If the store has been wiped since, the address is the only copy left.
    const returning = history.state?.[OURS] && saved.read("shortlist") !== null;
    const link = !returning && settings[LINK];
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    if ((returning && arrival?.type === "back_forward") || !(settings[LINK] || settings[GROUPS])) followSavedGroups();
    const reply = (link && (await act({ do: "open-link", link }))) || (await act({ do: "refresh" }));
    if (!reply) hcr.update({ listingFailed: true });
  }

  /** @param {string | null} key @param {boolean} elsewhere */
  function storeChanged(key, elsewhere) {
    if (!elsewhere) return;
    if (key === null || key === desk.GROUPS) followSavedGroups();
    if (key === null || ["shortlist", "fisheries", "minutes"].includes(key)) act({ do: "refresh" });
  }

  /** @param {{id: string, maxBytes: number}} props */
  hcr.WorkshopShortlist = function ({ id, maxBytes }) {
    /** @type {{items: Item[], problems: string[], offers: string[][]} | undefined} */
    const listing = hcr.useState("listing");
    const failed = hcr.useState("listingFailed");
    const [unfolded, setUnfolded] = useState(false);
    useEffect(() => {
      Object.assign(desk, { heard, settings: () => ({ ...hcr.state.settings, [LINK]: undefined }) });
      open();
      return saved.watch(storeChanged);
    }, []);
    if (failed) return h("p", { id }, "The shortlist could not be shown, but it is safe. ", button("Try again", open));
    if (!listing) return h("p", { id, className: "lead" }, "Opening the shortlist…");

    const { items, problems, offers } = listing;
    const list = h(
      "ul",
      null,
      items.map((item) => h(Entry, { key: item.name, item })),
      problems.map((problem, key) =>
        h(
          "li",
          { key },
          h("span", { className: "about warning" }, problem),
          button("Remove", () => remove(problem, "the unreadable candidate")),
        ),
      ),
    );
    const add = (/** @type {string} */ fishery) => act({ do: "add", fishery });
    const actions = h(
      "div",
      { className: "actions" },
      !items.length && button("Start from an example", () => act({ do: "example" }), { className: "primary" }),
      h(hcr.WorkshopPicker, { about: "Fishery to add", offers, text: "Add with its own rule", onPick: add }),
      h(Opener, { maxBytes }),
    );
    const props = { id, className: "panel shortlist", "data-count": items.length };
    if (!items.length) {
      const advice =
        "On any fishery's page, set a rule, give it a name and press “Pin to shortlist”. " +
        "Pin two or three, then come back here to compare them on the same futures.";
      const heading = h("h2", null, "The shortlist is empty");
      return h("div", props, heading, h("p", { className: "lead intro" }, advice), list, actions);
    }
    const chips = items.map(({ name, colour }) => h("span", { key: name, className: "chip" }, dot(colour), name));
    const onToggle = (/** @type {any} */ event) => setUnfolded(event.target.open);
    return h(
      "details",
      { ...props, open: unfolded || problems.length > 0, onToggle },
      h("summary", null, h("strong", null, "Shortlist"), chips),
      list,
      actions,
    );
  };
})();
