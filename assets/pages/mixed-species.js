// The editable species table, and the feedback rule's curve while a slider is dragged.
(function () {
  "use strict";
  const { createElement: h } = React;
  const hcr = window.hcr;
  const KEY = "view.species";
  const NEW_SPECIES = { r: 0.5, k: 10000, catchability: 1 };

  // Mirrors feedback_curve in components/pages/mixed_species/figures.py.
  window.hcrCurves = {
    ...window.hcrCurves,
    feedback({ k, delta, steepest }) {
      const x = [-steepest, -1 / Math.max(k, 1 / steepest), 0, steepest];
      return { x, y: x.map((trend) => delta * Math.max(0, 1 + k * trend)) };
    },
  };

  // Each edit sends the whole table. If the server refuses it, only that edit is undone.
  hcr.SpeciesTable = function ({ id, columns, most, rows: answered }) {
    const rows = hcr.useState("settings")[KEY] ?? answered;
    if (!rows) return h("div", { id, className: "panel" });
    const current = () => hcr.state.settings[KEY] ?? answered;
    const send = (changed) => hcr.change({ [KEY]: changed });
    const edit = (place, cell) => send(current().map((row, n) => (n === place ? { ...row, ...cell } : row)));

    function add() {
      const taken = new Set(current().map((row) => row.name));
      let number = taken.size + 1;
      while (taken.has(`species ${number}`)) number++;
      send([...current(), { name: `species ${number}`, ...NEW_SPECIES }]);
    }

    function numberCell(row, place, { key, label }) {
      const value = row[key] ?? answered?.find(({ name }) => name === row.name)?.[key];
      if (value === undefined) return h("td", { key, className: "numeric" }, "–");
      function onDone(entry) {
        const { value: read, problem } = hcr.readNumber(entry);
        if (!problem) return edit(place, { [key]: read });
        const cell = `Species table, row ${place + 1} (${row.name}), ${label}`;
        hcr.tell(`${cell}: '${entry.slice(0, 40)}' ${problem}. Write it like 45000 or 0.25.`);
      }
      const text = String(typeof value === "number" ? Number(value.toPrecision(10)) : value);
      const box = { text, onDone, inputMode: "decimal", "aria-label": `${label}, row ${place + 1}` };
      return h("td", { key, className: "numeric" }, h(hcr.Box, box));
    }

    function line(row, place) {
      const name = {
        text: String(row.name),
        onDone: (entry) => edit(place, { name: entry }),
        maxLength: 120,
        "aria-label": `Name, row ${place + 1}`,
      };
      const remove = {
        type: "button",
        disabled: rows.length === 1,
        "aria-label": `Remove ${row.name}`,
        onClick: () => send(current().filter((_, n) => n !== place)),
      };
      return h(
        "tr",
        { key: place },
        h("td", null, h(hcr.Box, name)),
        columns.map((column) => numberCell(row, place, column)),
        h("td", null, h("button", remove, "Remove")),
      );
    }

    const headings = columns.map(({ key, label, meaning, unit }) =>
      h(
        "th",
        { key, scope: "col", className: "numeric" },
        unit ? `${label} (${unit})` : label,
        h(hcr.Help, { about: label, meaning }),
      ),
    );
    const heading = (text) => h("th", { scope: "col" }, text);
    const head = h("tr", null, heading("Name"), headings, heading(h("span", { className: "unseen" }, "Remove")));
    const button = (text, onClick, disabled) => h("button", { type: "button", onClick, disabled }, text);
    const meaning = "Change any cell and press Enter. A new species has been fished like the first one.";
    return h(
      "div",
      { id, className: "panel species" },
      h(hcr.Heading, { title: "The species", meaning, tools: [] }),
      h(
        "div",
        { className: "scroller" },
        h("table", null, h("thead", null, head), h("tbody", null, rows.map(line))),
      ),
      h(
        "div",
        { className: "actions" },
        button("Add a species", add, rows.length >= most),
        button("Restore the species", () => send(null), rows === answered),
      ),
    );
  };
})();
