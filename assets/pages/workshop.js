// The workshop page's own parts: the shortlist, pins, weights, the link and saved files.
(function () {
  "use strict";
  const { createElement: h, useEffect, useRef, useState } = React;
  const hcr = window.hcr;
  const LINK = "view.shortlist";
  const GROUPS = "view.groups";
  const SAVED_GROUPS = "workshop-groups";

  // One at a time, since each starts from the shortlist that the last one left.
  const waiting = [];
  function send() {
    const action = { ...waiting[0], settings: hcr.state.settings, time: performance.now() };
    dash_clientside.set_props("ws-list", { action });
  }
  function act(action) {
    if (waiting.push(action) === 1) send();
  }

  const button = (text, onClick, more) => h("button", { type: "button", onClick, ...more }, text);
  const dot = (colour) => h("span", { className: "dot", style: { background: colour } });

  function Opener({ maxBytes }) {
    const input = useRef(null);
    function chosen({ target }) {
      const [file] = target.files;
      if (!file) return;
      const reader = new FileReader();
      reader.onload = () => act({ do: "open-file", name: file.name, content: reader.result.split(",")[1] ?? "" });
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

  function Adder({ offers }) {
    const [choice, setChoice] = useState(null);
    const fishery = choice ?? offers[0][0];
    return h(
      "span",
      { className: "adder" },
      h(
        "select",
        { "aria-label": "Fishery to add", value: fishery, onChange: (event) => setChoice(event.target.value) },
        offers.map(([value, label]) => h("option", { key: value, value }, label)),
      ),
      button("Add with its own rule", () => act({ do: "add", fishery })),
    );
  }

  function Entry({ item: { name, colour, text, address }, onRemove }) {
    return h(
      "li",
      null,
      dot(colour),
      h(hcr.Box, { text: name, "aria-label": `Name of ${name}`, maxLength: 80, onDone: (to) => act({ do: "rename", name, to }) }),
      h("span", { className: "about" }, text),
      address && h("a", { href: address, "aria-label": `Open ${name} on its page` }, "Open"),
      button("Remove", onRemove, { "aria-label": `Remove ${name}` }),
    );
  }

  // Changes that the user did not make must not clear a message, such as one about a bad link.
  function follow({ changes, resets }) {
    const { settings, message } = hcr.state;
    const differs = Object.entries(changes).some(([key, value]) => (settings[key] ?? null) !== value);
    if (!differs && !resets.length) return;
    hcr.change(changes, resets);
    hcr.update({ message });
  }

  hcr.WorkshopShortlist = function ({ id, listing, maxBytes }) {
    const [removed, setRemoved] = useState(null);
    const [open, setOpen] = useState(false);
    useEffect(() => {
      const refresh = (event) => event.key === "shortlist" && setTimeout(() => act({ do: "refresh" }), 100);
      const { settings } = hcr.state;
      const groups = !settings[LINK] && !settings[GROUPS] && hcr.stored("localStorage", SAVED_GROUPS);
      if (groups) follow({ changes: { [GROUPS]: groups }, resets: [] });
      act({ do: "open-link" });
      window.addEventListener("storage", refresh);
      return () => window.removeEventListener("storage", refresh);
    }, []);
    useEffect(() => {
      if (!listing) return;
      follow(listing);
      waiting.shift();
      if (waiting.length) setTimeout(send);
    }, [listing]);
    if (!listing) return h("p", { id, className: "lead" }, "Opening the shortlist…");

    const { items, problems, offers } = listing;
    function remove(name) {
      setRemoved({ name, link: hcr.state.settings[LINK] });
      act({ do: "remove", name });
    }
    function undo() {
      act({ do: "restore", link: removed.link });
      setRemoved(null);
    }
    const list = h(
      "ul",
      null,
      items.map((item) => h(Entry, { key: item.name, item, onRemove: () => remove(item.name) })),
      problems.map((problem, key) =>
        h(
          "li",
          { key },
          h("span", { className: "about warning" }, problem),
          button("Remove", () => act({ do: "remove", name: null, problem })),
        ),
      ),
    );
    const actions = h(
      "div",
      { className: "actions" },
      !items.length && button("Start from an example", () => act({ do: "example" }), { className: "primary" }),
      h(Adder, { offers }),
      h(Opener, { maxBytes }),
      removed && button(`Bring back ${removed.name}`, undo),
    );
    const props = { id, className: "panel shortlist", "data-count": items.length };
    if (!items.length) {
      const advice =
        "On any study's page, set a rule, give it a name and press “Pin to shortlist”. " +
        "Pin two or three, then come back here to compare them on the same futures.";
      const heading = h("h2", null, "The shortlist is empty");
      return h("div", props, heading, h("p", { className: "lead intro" }, advice), list, actions);
    }
    const chips = items.map(({ name, colour }) => h("span", { key: name, className: "chip" }, dot(colour), name));
    return h(
      "details",
      { ...props, open: open || problems.length > 0, onToggle: (event) => setOpen(event.target.open) },
      h("summary", null, h("strong", null, "Shortlist"), chips),
      list,
      actions,
    );
  };

  hcr.WorkshopPin = ({ id, offer }) =>
    h(hcr.PinForm, {
      id,
      hidden: !offer,
      suggestion: offer?.name,
      label: "Pin to shortlist",
      onPin: (name) => act({ do: "pin", ...offer, name }),
    });

  hcr.WorkshopWeights = function ({ id, weights }) {
    const own = hcr.useState("settings")[GROUPS];
    // Weights can take a morning to agree, so they outlast the tab as the shortlist does.
    useEffect(() => {
      try {
        if (own && weights) localStorage.setItem(SAVED_GROUPS, JSON.stringify(weights.groups));
      } catch {
        // They are still in the address bar.
      }
    }, [weights]);
    if (!weights) return null;
    const { metrics, mostGroups, mostWeight } = weights;
    const groups = own ?? weights.groups;
    const save = (changed) => hcr.change({ [GROUPS]: changed });
    const edit = (place, change) => save(groups.map((group, n) => (n === place ? { ...group, ...change } : group)));
    function weigh(place, metric, entry) {
      const { value } = hcr.readNumber(entry || "0");
      if (!(value >= 0 && value <= mostWeight)) return hcr.tell(`A weight is a number from 0 to ${mostWeight}.`);
      edit(place, { weights: { ...groups[place].weights, [metric]: value } });
    }
    function rename(place, name) {
      if (name) edit(place, { name });
      else hcr.tell("A group needs a name.");
    }
    function add() {
      let number = groups.length + 1;
      while (groups.some(({ name }) => name === `Group ${number}`)) number += 1;
      save([...groups, { name: `Group ${number}`, weights: {} }]);
    }
    const rows = groups.map(({ name, weights: given }, place) =>
      h(
        "tr",
        { key: place },
        h("td", null, h(hcr.Box, { text: name, "aria-label": `Name of group ${place + 1}`, maxLength: 60, onDone: (to) => rename(place, to) })),
        metrics.map(([metric, label]) =>
          h(
            "td",
            { key: metric, className: "numeric" },
            h(hcr.Box, {
              text: String(given[metric] ?? 0),
              className: given[metric] ? "weight given" : "weight",
              inputMode: "decimal",
              "aria-label": `${name}: weight on ${label}`,
              onDone: (entry) => weigh(place, metric, entry),
            }),
          ),
        ),
        h("td", null, button("Remove", () => save(groups.filter((_, n) => n !== place)), { "aria-label": `Remove ${name}` })),
      ),
    );
    const headings = metrics.map(([key, label, meaning]) =>
      h("th", { key, scope: "col", className: "numeric" }, label, h(hcr.Help, { about: label, meaning })),
    );
    const head = h("tr", null, h("th", { scope: "col" }, "Group"), headings, h("td"));
    const advice = "Give each group ten points to share among the measures.";
    return h(
      "div",
      { id, className: "panel whole weights" },
      h("div", { className: "title" }, "What each group cares about"),
      h("p", { className: "hint" }, own ? advice : `These are examples: replace them with your own. ${advice}`),
      h("div", { className: "scroller" }, h("table", null, h("thead", null, head), h("tbody", null, rows))),
      h("div", { className: "actions" }, button("Add a group", add, { disabled: groups.length >= mostGroups })),
    );
  };

  hcr.WorkshopLink = function () {
    const box = useRef(null);
    const [address, setAddress] = useState("");
    const settings = hcr.useState("settings");
    // The address is written just after the settings change. A link opens on the first tab.
    useEffect(() => {
      const timer = setTimeout(() => setAddress(location.href.replace("view.tab=take-home&", "")));
      return () => clearTimeout(timer);
    }, [settings]);
    async function copy() {
      box.current.select();
      try {
        await navigator.clipboard.writeText(address);
        hcr.tell("The link is copied.", true);
      } catch {
        // Without HTTPS a browser offers no clipboard.
        hcr.tell(document.execCommand("copy") ? "The link is copied." : "Copy the selected link.", true);
      }
    }
    return h(
      "div",
      { className: "pin" },
      h("input", { ref: box, type: "text", readOnly: true, value: address, "aria-label": "Link to this workshop" }),
      button("Copy the link", copy, { className: "primary" }),
    );
  };

  hcr.WorkshopSave = () =>
    h("div", null, button("Save the workshop file", () => act({ do: "save" }), { className: "primary" }));

  // Saves a file as soon as it arrives, and keeps a link to save it again.
  hcr.WorkshopFile = function ({ id, file }) {
    const link = useRef(null);
    useEffect(() => {
      if (!file) return;
      const content = file.text ?? Uint8Array.from(atob(file.base64), (letter) => letter.charCodeAt(0));
      const address = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
      link.current.href = address;
      link.current.click();
      return () => URL.revokeObjectURL(address);
    }, [file]);
    const again = file && !file.time;
    return h("a", { id, ref: link, download: file?.name, hidden: !again }, again && `Save ${file.name} again`);
  };

  window.dash_clientside.workshop = { same: (value) => value ?? null };
})();
