// The workshop page's pins, weights, link and saved files.
(function () {
  "use strict";
  const { createElement: h, useEffect, useRef, useState } = React;
  const hcr = window.hcr;
  const { button } = hcr;
  const { act } = hcr.desk;
  const GROUPS = "view.groups";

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
      if (own && weights) hcr.saved.write(hcr.desk.GROUPS, weights.groups);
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
      { id, className: "panel weights" },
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
    // The address is written soon after the settings change. A link opens on the first tab.
    useEffect(() => {
      const timers = [0, 1000].map((wait) => setTimeout(() => setAddress(location.href.replace("view.tab=take-home&", "")), wait));
      return () => timers.forEach(clearTimeout);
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
      const address = hcr.desk.addressOf(content);
      link.current.href = address;
      link.current.click();
      return () => URL.revokeObjectURL(address);
    }, [file]);
    return h("a", { id, ref: link, download: file?.name, hidden: !file }, file && `Save ${file.name} again`);
  };

  window.dash_clientside.workshop = { same: (value) => value ?? null };
})();
