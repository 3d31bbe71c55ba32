// Sortable tables that download, drawn from the data that components/tables.py writes.
(function () {
  "use strict";
  const { createElement: h, useState } = React;
  const hcr = window.hcr;

  hcr.fileName = (title) =>
    title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "results";

  // The server writes the file, so that one piece of code keeps formulas out of spreadsheets.
  hcr.download = async function (title, table, kind) {
    const columns = table.columns.flatMap(({ label, share, values, verdicts }) => [
      { label: share ? `${table.across ? `${table.across} ` : ""}${label} (0 to 1)` : label, values },
      ...(verdicts ? [{ label: `${label}: verdict`, values: verdicts.map((v) => v?.[1]) }] : []),
    ]);
    const rows = columns[0].values.map((_, row) => columns.map(({ values }) => values[row] ?? null));
    const response = await hcr.post(`_download/${kind}`, { labels: columns.map((c) => c.label), rows });
    if (!response.ok) return hcr.tell("This table could not be downloaded.");
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = `${hcr.fileName(title)}.${kind}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  };

  function sortedRows(columns, sort) {
    const rows = columns[0].values.map((_, row) => row);
    const values = columns[sort?.column]?.values;
    if (!values) return rows;
    return rows.sort((first, second) => {
      const [a, b] = [values[first], values[second]];
      if (a === null || b === null) return (a === null) - (b === null);
      const numbers = typeof a === "number" && typeof b === "number";
      return sort.direction * (numbers ? a - b : String(a).localeCompare(String(b)));
    });
  }

  const alignment = ({ values }) => (values.some((v) => v && typeof v === "string") ? "" : "numeric");

  hcr.Grid = React.memo(function ({ title, table: { columns, settings, across } }) {
    const [sort, setSort] = useState(null);
    const alignments = columns.map(alignment);
    const headings = columns.map(({ label, meaning }, column) => {
      const direction = sort?.column === column ? sort.direction : 0;
      const onClick = () => setSort({ column, direction: direction === 1 ? -1 : 1 });
      const order = { 1: "ascending", "-1": "descending" }[direction];
      return h(
        "th",
        { key: column, scope: "col", "aria-sort": order, className: alignments[column] },
        h("button", { type: "button", className: "sort", onClick }, label),
        h(hcr.Help, { about: label, meaning }),
      );
    });
    function cells(row) {
      return columns.map(({ texts, shades, verdicts, tints, meanings }, key) => {
        const [verdict, words] = verdicts?.[row] ?? [];
        const style = shades && { background: `rgba(86, 180, 233, ${0.5 * shades[row]})` };
        const className = `${alignments[key]} ${verdict ?? tints?.[row] ?? ""}`;
        const spoken = words && h("span", { className: "unseen" }, `, ${words}`);
        const help = h(hcr.Help, { about: texts[row], meaning: meanings?.[row] });
        return h("td", { key, className, style, title: words }, texts[row], spoken, help);
      });
    }
    const spanning =
      across && h("tr", null, h("td"), h("th", { scope: "colgroup", colSpan: columns.length - 1, className: "across" }, across));
    const use = (row) =>
      h("td", null, h("button", { type: "button", onClick: () => hcr.change(settings[row]) }, "Use"));
    return h(
      "div",
      { className: "scroller", tabIndex: 0, role: "group", "aria-label": `Table: ${title}` },
      h(
        "table",
        null,
        h("thead", null, spanning, h("tr", null, headings, settings && h("th", { scope: "col" }, "Settings"))),
        h(
          "tbody",
          null,
          sortedRows(columns, sort).map((row) => h("tr", { key: row }, cells(row), settings && use(row))),
        ),
      ),
    );
  });

  // `tools` holds [text, what it does, action, pressed].
  hcr.Heading = ({ title, meaning, tools, disabled }) =>
    h(
      "div",
      { className: "heading" },
      h("div", { className: "title" }, title, h(hcr.Help, { about: title, meaning })),
      h(
        "div",
        { className: "tools" },
        tools.map(([text, purpose, onClick, pressed]) => {
          const names = { title: purpose, "aria-label": `${text}: ${title}`, "aria-pressed": pressed };
          return h("button", { key: text, type: "button", disabled, onClick, ...names }, text);
        }),
      ),
    );

  hcr.Table = function ({ id, title, meaning, table, whole }) {
    const filled = Boolean(table?.columns.length);
    const tools = [
      ["CSV", "Download as CSV", () => hcr.download(title, table, "csv")],
      ["Excel", "Download for Excel", () => hcr.download(title, table, "xlsx")],
    ];
    return h(
      "div",
      { id, className: whole ? "panel whole" : "panel" },
      h(hcr.Heading, { title, meaning, tools, disabled: !filled }),
      filled && h(hcr.Grid, { title, table }),
    );
  };
})();
