// Controls, drawn from the plain data that components/controls.py writes.
(function () {
  "use strict";
  const { createElement: h, useEffect, useId, useLayoutEffect, useRef, useState } = React;
  const hcr = window.hcr;

  const tidy = (value) => Number(value.toPrecision(12));

  // A meaning that shows on hover, focus or touch.
  function Help({ about, meaning }) {
    const id = useId();
    const [place, setPlace] = useState(null);
    if (!meaning) return null;
    const hide = () => setPlace(null);
    function show(event) {
      const box = event.currentTarget.getBoundingClientRect();
      const width = Math.min(hcr.state.presenting ? 400 : 300, innerWidth - 16);
      const left = Math.max(8, Math.min(box.left - 20, innerWidth - width - 24));
      const low = box.bottom > innerHeight - 160;
      setPlace({ left, width, ...(low ? { bottom: innerHeight - box.top } : { top: box.bottom }) });
    }
    const button = h(
      "button",
      {
        type: "button",
        "aria-label": `About: ${about}`,
        "aria-describedby": id,
        onMouseEnter: show,
        onFocus: show,
        onClick: show,
        onBlur: hide,
        onKeyDown: (event) => event.key === "Escape" && hide(),
      },
      "?",
    );
    const tip = h("span", { id, role: "tooltip", hidden: !place, style: place }, meaning);
    return h("span", { className: "help", onMouseLeave: hide }, button, tip);
  }

  function useValue(item) {
    return hcr.useKey("settings", item.key) ?? item.value;
  }

  function commit(item, value) {
    const keeps = [value, hcr.state.settings[item.key] ?? item.value].every((choice) =>
      item.keepsAmong?.includes(choice),
    );
    // Presets of the same stocks still have fleets of their own.
    hcr.change({ [item.key]: value }, keeps ? ["fleets."] : item.resets);
  }

  function Label({ item, id }) {
    const help = h(Help, { about: item.label, meaning: item.meaning });
    return h("span", { className: "name" }, h("label", { htmlFor: id }, item.label), help);
  }

  // Text that counts once the user has finished typing it.
  function Box({ text, onDone, ...attributes }) {
    const [typed, setTyped] = useState(null);
    function finish() {
      if (typed !== null && typed !== text) onDone(typed.trim());
      setTyped(null);
    }
    return h("input", {
      ...attributes,
      type: "text",
      autoComplete: "off",
      value: typed ?? text,
      onChange: (event) => setTyped(event.target.value),
      onBlur: finish,
      onKeyDown: (event) => event.key === "Enter" && finish(),
    });
  }

  // A decimal comma is read as one, except in "45,000", which could mean either.
  function readNumber(text) {
    const compact = text.replace(/[\s%]/g, "").replace("−", "-");
    if (/^-?[1-9]\d{0,2},\d{3}$/.test(compact)) return { problem: "could be read in two ways" };
    const value = Number(compact.replace(",", "."));
    return compact && Number.isFinite(value) ? { value } : { problem: "is not a number" };
  }

  function NumberControl({ item }) {
    const id = useId();
    const slider = useRef(null);
    const settled = useValue(item);
    const raw = hcr.useKey("drafts", item.key) ?? settled;
    const value = raw === null || raw === undefined ? null : Number(raw);
    const scale = item.unit === "share" ? 100 : 1;
    const unit = { share: "%", "per year": "/yr" }[item.unit] ?? item.unit;
    const digits = Math.max(4, Math.ceil(Math.log10(Math.abs(value * scale) + 1)));
    // What the user typed is shown as typed; a model's Fmsy does not need all its digits.
    const precision = item.key in hcr.state.settings ? 12 : digits;
    const text = value === null ? "" : String(Number((value * scale).toPrecision(precision)));

    const track = hcr.useBackground("track", item.track);
    // Sliders of one quantity share a scale, though each may have only a part of it.
    const allowed = (input) => Math.min(Math.max(Number(input.value), item.least ?? -Infinity), item.most ?? Infinity);

    // React's onChange fires throughout a drag; the browser's own fires on release.
    useEffect(() => {
      const input = slider.current;
      const release = () => commit(item, allowed(input));
      input?.addEventListener("change", release);
      return () => input?.removeEventListener("change", release);
    }, [item]);

    function typed(entry) {
      if (entry === "") return commit(item, null);
      const { value: read, problem } = readNumber(entry);
      if (!problem) return commit(item, tidy(read / scale));
      hcr.tell(`${item.label}: '${entry.slice(0, 40)}' ${problem}. Write it like 45000 or 0.25.`);
    }

    const hasSlider = "min" in item;
    const box = h(Box, {
      id: hasSlider ? undefined : id,
      "aria-label": hasSlider ? `${item.label}, exact value` : undefined,
      inputMode: item.min < 0 ? "text" : "decimal",
      placeholder: item.unset,
      text,
      onDone: typed,
    });
    const filled = value === null ? 0 : (value - item.min) / (item.max - item.min);
    return h(
      "div",
      { className: "control number", "data-key": item.key },
      h(Label, { item, id }),
      h("span", { className: "box" }, box, unit && value !== null && h("span", null, unit)),
      hasSlider &&
        h("div", { className: "rail" }, track && h(hcr.Shading, { track }), h("input", {
          id,
          ref: slider,
          type: "range",
          min: item.min,
          max: item.max,
          step: item.step,
          value: value ?? item.max,
          className: value === null ? "unset" : undefined,
          style: { "--filled": `${100 * Math.max(0, Math.min(1, filled))}%` },
          "aria-valuetext": value === null ? item.unset : `${text} ${unit}`.trim(),
          onChange: (event) => {
            const at = allowed(event.target);
            if (event.nativeEvent.type === "input") hcr.drag(item.key, at, hcr.previewAt(track, at));
          },
          // A drag that ends where it began fires no change.
          onPointerUp: () => setTimeout(hcr.letGo, 50),
        })),
      item.track &&
        h(hcr.Limit, {
          track,
          label: item.label,
          text: (at) => `${tidy(at * scale).toLocaleString("en", { maximumFractionDigits: 6 })}${{ share: "%", t: " t" }[item.unit] ?? ""}`,
          onBest: (best) => commit(item, best),
        }),
    );
  }

  function Choice({ item }) {
    const id = useId();
    const value = useValue(item);
    const chosen = item.choices.findIndex(([choice]) => String(choice) === String(value));
    const select = h(
      "select",
      {
        id,
        value: String(item.choices[Math.max(chosen, 0)][0]),
        onChange: (event) => commit(item, item.choices[event.target.selectedIndex][0]),
      },
      item.choices.map(([key, label]) => h("option", { key, value: String(key) }, label)),
    );
    const props = { className: "control choice", "data-key": item.key };
    return h("div", props, h(Label, { item, id }), select);
  }

  function Switch({ item }) {
    const id = useId();
    const input = h("input", {
      id,
      type: "checkbox",
      checked: Boolean(useValue(item)),
      onChange: (event) => commit(item, event.target.checked),
    });
    const props = { className: "control switch", "data-key": item.key };
    return h("div", props, input, h(Label, { item, id }));
  }

  function Text({ item }) {
    const id = useId();
    const text = String(useValue(item) ?? "");
    const box = h(Box, { id, text, onDone: (entry) => commit(item, entry || null) });
    return h("div", { className: "control text", "data-key": item.key }, h(Label, { item, id }), box);
  }

  function Tabs({ item }) {
    const open = useValue(item);
    const value = item.parts?.[open] ?? open;
    const buttons = item.choices.map(([key, label]) =>
      h(
        "button",
        { key, type: "button", "aria-pressed": key === value, onClick: () => commit(item, key) },
        label,
      ),
    );
    return h("div", { className: item.minor ? "tabs minor" : "tabs", role: "group", "aria-label": item.label }, buttons);
  }

  function PinForm({ suggestion, label, onPin, ...attributes }) {
    const [name, setName] = useState("");
    function submit(event) {
      event.preventDefault();
      onPin(name || suggestion);
      setName("");
    }
    return h(
      "form",
      { ...attributes, className: "pin", onSubmit: submit },
      h("input", {
        type: "text",
        "aria-label": "Name on the shortlist",
        maxLength: 80,
        placeholder: suggestion,
        value: name,
        onChange: (event) => setName(event.target.value),
      }),
      h("button", { type: "submit", className: "primary" }, label),
    );
  }

  const KINDS = {
    number: NumberControl,
    choice: Choice,
    switch: Switch,
    tabs: Tabs,
    pin: ({ item }) => h(PinForm, { suggestion: item.value, label: item.label, onPin: hcr.pin }),
    hint: ({ item }) => h("p", { className: "hint" }, item.label),
    shortcut: ({ item }) =>
      h("button", { type: "button", onClick: () => hcr.change(item.changes, item.resets) }, item.label),
    section: ({ item }) => h("fieldset", null, h("legend", null, item.label), drawn(item.items)),
    fold: ({ item }) => h("details", null, h("summary", null, item.label), drawn(item.items)),
  };

  // Every answer brings all the controls, and nearly all are as they were.
  const Control = React.memo(
    ({ item }) => h(KINDS[item.kind] ?? Text, { item }),
    (before, now) => before.item === now.item || JSON.stringify(before.item) === JSON.stringify(now.item),
  );

  function drawn(items, className = "") {
    const controls = items.map((item, position) => {
      const key = item.key ?? (item.items || item.kind === "pin" ? item.label : position);
      return h(Control, { key, item });
    });
    return h("div", { className: `controls ${className}` }, controls);
  }

  const keyed = (items) => (items ?? []).flatMap((item) => (item.key ? [item] : keyed(item.items)));

  // The engine names a setting by its key, and the page by its label.
  function inWords(text, items) {
    const labels = new Map(keyed(items).flatMap(({ key, label }) => {
      const name = key.split(".").at(-1);
      const known = [key, key.replace(/^stock\.[^.]+\./, "stock."), ...(name.includes("_") ? [name] : [])];
      return known.map((each) => [each, label]);
    }));
    return text.replace(/\w[\w.-]*\w/g, (word, at) => (/[._]/.test(word) || text[at + word.length] === ":") && labels.has(word) ? labels.get(word) : word);
  }

  // Joins a page to its settings, and draws its column of controls.
  function Session(props) {
    const { answer, chooser } = props;
    const items = useRef(null);
    items.current = answer?.items ?? items.current;
    const changed = Object.keys(hcr.useState("settings")).some((key) => !["fishery", "view.tab"].includes(key));
    useLayoutEffect(() => hcr.begin(props), [props.viewId]);
    useEffect(() => {
      hcr.update({ shown: Object.fromEntries(keyed(items.current).map(({ key, value }) => [key, value])) });
      if (answer) hcr.answered({ ...answer, refused: answer.refused && inWords(answer.refused, items.current) });
    }, [answer]);
    if (!items.current) return null;
    const fishery = hcr.state.settings.fishery ?? null;
    const reset = { kind: "shortcut", label: "Reset", changes: { fishery }, resets: [""] };
    return drawn([...(chooser ? [chooser] : []), ...items.current, ...(changed ? [reset] : [])]);
  }

  Object.assign(hcr, {
    Box,
    Help,
    PinForm,
    readNumber,
    Session,
    Controls: ({ id, items, className }) => h("div", { id }, drawn(items ?? [], className)),
    Pane({ setting, value, fallback, children }) {
      const hidden = (hcr.useKey("settings", setting) ?? fallback) !== value;
      return h("div", { className: "stack", hidden }, children);
    },
  });
})();
