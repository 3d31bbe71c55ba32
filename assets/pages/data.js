// The page "Your data": the drop zone, the form of an import and the list of kept fisheries.
(function () {
  "use strict";
  const { createElement: h, useEffect, useId, useState } = React;
  const hcr = window.hcr;

  const mark = (status) => (document.body.dataset.status = status);
  const button = (label, onClick, more) => h("button", { type: "button", onClick, ...more }, label);
  // The server answers each event by setting the drop zone's `done`.
  function send(setProps, event) {
    mark("waiting");
    hcr.update({ message: null });
    setProps({ event: { ...event, time: Date.now() } });
  }

  const base64 = (file) =>
    new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result.replace(/^data:[^,]*,?/, ""));
      reader.onerror = () => reject(new Error(`${file.name} could not be read.`));
      reader.readAsDataURL(file);
    });

  function DataDrop(props) {
    const { setProps, started, maxBytes, maxFiles, dataName, examples, done } = props;
    const [over, setOver] = useState(null);
    useEffect(() => void (done && mark("ready")), [done]);

    // A folder may hold figures and scripts too; only its data files are sent.
    const isData = (path) =>
      !path.includes("/.") && new RegExp(dataName, "i").test(path.split("/").pop());

    async function gather(entry, found, inFolder) {
      const path = entry.fullPath.slice(1);
      if (entry.isFile && (!inFolder || isData(path))) {
        found.push([path, await new Promise((resolve, reject) => entry.file(resolve, reject))]);
      }
      if (!entry.isDirectory || entry.name.startsWith(".")) return;
      const reader = entry.createReader();
      while (found.length <= maxFiles) {
        const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
        if (!batch.length) return;
        for (const inner of batch) await gather(inner, found, true);
      }
    }

    async function upload(finding, adding) {
      try {
        mark("waiting");
        const found = await finding;
        if (!found.length) throw new Error("No data files were found there.");
        if (found.length > maxFiles) {
          throw new Error(`That is more files than the limit of ${maxFiles}.`);
        }
        if (found.reduce((sum, [, file]) => sum + file.size, 0) > maxBytes) {
          throw new Error(`The files are over the limit of ${maxBytes / 1e6} MB.`);
        }
        const files = await Promise.all(found.map(async ([path, f]) => [path, await base64(f)]));
        send(setProps, { files, adding });
      } catch (error) {
        mark("ready");
        hcr.tell(error.message);
      }
    }

    async function dropped({ items, files }) {
      const entries = [...items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean);
      const found = entries.length ? [] : [...files].map((file) => [file.name, file]);
      for (const entry of entries) await gather(entry, found, false);
      return found;
    }

    function picker(label, adding, folder) {
      function chosen({ target }) {
        const all = [...target.files].map((file) => [file.webkitRelativePath || file.name, file]);
        if (all.length) upload(folder ? all.filter(([path]) => isData(path)) : all, adding);
        target.value = "";
      }
      const input = { type: "file", multiple: true, className: "unseen", onChange: chosen };
      if (folder) input.webkitdirectory = "";
      return h("label", { className: "button" }, label, h("input", input));
    }

    function zone(adding, title, hint, ...buttons) {
      const handlers = {
        onDragOver: (event) => (event.preventDefault(), setOver(adding)),
        onDragLeave: () => setOver(null),
        onDrop(event) {
          event.preventDefault();
          setOver(null);
          upload(dropped(event.dataTransfer), adding);
        },
      };
      return h(
        "div",
        { className: over === adding ? "data-zone over-it" : "data-zone", ...handlers },
        h("strong", null, title),
        hint && h("p", { className: "lead" }, hint),
        h("div", { className: "data-buttons" }, ...buttons),
      );
    }

    const formats =
      "What SAM, Stock Synthesis, ASAP, WHAM or frasyr wrote, a TAF repository, an FLStock, a " +
      "Lowestoft suite, a workbook, catch by fleet, or a saved scenario. Files, a folder or a zip, " +
      `up to ${maxBytes / 1e6} MB. The server reads the files and does not keep them.`;
    const first = zone(
      false,
      started ? "Drop another fishery here" : "Drop your assessment's files here",
      !started && formats,
      picker("Choose files", false),
      picker("Choose a folder", false, true),
      started && button("Start again", () => send(setProps, { clear: true })),
    );
    const second =
      started &&
      zone(
        true,
        "Or add tables, stocks or fleets to this one",
        null,
        picker("Add files", true),
        picker("Add a folder", true, true),
      );
    const example = ([kind, label]) =>
      h(
        "li",
        { key: kind, className: "panel" },
        h("strong", null, label),
        h(
          "div",
          { className: "data-buttons" },
          button("Try the example", () => send(setProps, { example: kind }), {
            "aria-label": `Try the example: ${label}`,
          }),
          button("Excel template", () => setProps({ template: { kind, time: Date.now() } }), {
            "aria-label": `Excel template: ${label}`,
          }),
        ),
      );
    return h(
      "div",
      { id: props.id, className: started ? "stack started" : "stack" },
      h("div", { className: "row" }, first, second),
      !started && h("ul", { className: "data-examples" }, examples.map(example)),
    );
  }

  function Question({ item, answer }) {
    const id = useId();
    function typed(text) {
      if (text === "" || !["number", "integer"].includes(item.kind)) return answer(text);
      const { value, problem } = hcr.readNumber(text);
      if (!problem && !text.includes("%")) return answer(value);
      hcr.tell(`${item.label}: '${text.slice(0, 40)}' ${problem ?? "is a percentage"}. Write it like 45000 or 0.25.`);
    }
    const input = item.choices
      ? h(
          "select",
          { id, value: item.value, onChange: (event) => answer(event.target.value) },
          item.choices.map(([value, label]) => h("option", { key: value, value }, label)),
        )
      : h(hcr.Box, { id, text: String(item.value), placeholder: item.placeholder, onDone: typed });
    const help = h(hcr.Help, { about: item.label, meaning: item.meaning });
    const name = h("span", { className: "name" }, h("label", { htmlFor: id }, item.label), help);
    return h("div", { className: "control text", "data-key": item.key }, name, input);
  }

  function Ticks({ item, answer }) {
    const [ticked, setTicked] = useState(item.value);
    const toggle = (name) =>
      setTicked(ticked.includes(name) ? ticked.filter((one) => one !== name) : [...ticked, name]);
    const tick = ([name, label]) =>
      h(
        "label",
        { key: name },
        h("input", { type: "checkbox", checked: ticked.includes(name), onChange: () => toggle(name) }),
        label,
      );
    const label = ticked.length > 1 ? `Import these ${ticked.length} as one fishery` : "Import this stock";
    return h(
      "fieldset",
      { className: "data-ticks" },
      h("legend", null, item.label),
      h("div", null, item.choices.map(tick)),
      button(label, () => answer(ticked), { className: "primary", disabled: !ticked.length }),
    );
  }

  const Accept = ({ item, answer }) => button(item.label, () => answer(item.value));

  function DataForm({ id, items, inline, setProps }) {
    const drawn = (list) =>
      h(
        "div",
        { className: inline ? "controls inline" : "controls data-form" },
        list.map((item) =>
          item.items
            ? h("details", { key: item.label }, h("summary", null, item.label), drawn(item.items))
            : h({ ticks: Ticks, button: Accept }[item.kind] ?? Question, {
                key: item.kind === "ticks" ? String([item.value, item.choices]) : item.key,
                item,
                answer: (value) => send(setProps, { key: item.key, value }),
              }),
        ),
      );
    return h("div", { id }, drawn(items));
  }

  function DataFisheries({ id, items, setProps }) {
    const act = (action, name) => setProps({ event: { action, name, time: Date.now() } });
    const remove = (name) => hcr.saved.removeFishery(name);
    const entry = ({ name, title, links }) =>
      h(
        "li",
        { key: name, className: "panel" },
        h("div", null, h("strong", null, name), h("p", { className: "hint" }, title)),
        h(
          "div",
          { className: "data-buttons" },
          links.map(([label, href]) => h("a", { key: href, href }, label)),
          button("Download", () => act("download", name), { "aria-label": `Download ${name}` }),
          button("Remove", () => remove(name), { "aria-label": `Remove ${name}` }),
        ),
      );
    if (items?.length) return h("ul", { id, className: "data-fisheries stack" }, items.map(entry));
    return h("p", { id }, items && "None yet.");
  }

  Object.assign(hcr, { DataDrop, DataForm, DataFisheries });
})();
