// A Plotly figure with its downloads and the table behind it.
(function () {
  "use strict";
  const { createElement: h, useEffect, useLayoutEffect, useMemo, useRef, useState } = React;
  const hcr = window.hcr;
  const CONFIG = { displayModeBar: false, showSendToCloud: false, displaylogo: false };
  // Drawing is the slow part of a repaint, so figures out of sight wait their turn.
  const OUT_OF_SIGHT_MS = 1200;
  const LOAD_AGAIN_MS = 2000;
  const LARGE_TYPE = 1.3;
  const NARROW = 380;
  // As in components/figures/rule_curve.py.
  const HEADROOM = 1.05;

  const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };

  const frames = new WeakMap();
  let loading = null;
  // It tries again, because a download cut by a restart would leave every figure blank.
  function loadPlotly(onload) {
    // With its version in the address, the browser may keep it for good.
    const { plotly_version: version } = JSON.parse(document.getElementById("_dash-config").textContent);
    const src = `${window._dashPlotlyJSURL}?m=${version}`;
    const script = Object.assign(document.createElement("script"), { src, onload });
    script.onerror = () => {
      script.remove();
      setTimeout(() => loadPlotly(onload), LOAD_AGAIN_MS);
    };
    document.head.append(script);
  }

  function withPlotly(draw) {
    if (window.Plotly) return draw();
    // Dash names the local copy once it has rendered for the first time.
    loading ??= new Promise((resolve) => setTimeout(() => loadPlotly(resolve)));
    loading.then(draw);
  }

  hcr.useOnScreen = function (element, reachAbove = 0) {
    const [onScreen, setOnScreen] = useState(false);
    useEffect(() => {
      const observer = new IntersectionObserver((seen) => setOnScreen(seen.at(-1).isIntersecting), {
        rootMargin: `${reachAbove}px 0px -40px`,
      });
      observer.observe(element.current);
      return () => observer.disconnect();
    }, []);
    return onScreen;
  };

  // A trace whose `meta.curve` names one of `window.hcrCurves` follows the sliders, ahead of the
  // server's answer. One that is `settled` waits until the thumb is let go.
  function following({ meta, ...trace }) {
    const { curve, keys, values, settled } = meta ?? {};
    if (!window.hcrCurves?.[curve]) return trace;
    const { drafts, settings, accepted, shown } = hcr.state;
    const ahead = (key) => drafts[key] ?? (settings[key] === accepted[key] ? undefined : settings[key]);
    const now = { ...values };
    for (const [name, key] of Object.entries(keys)) now[name] = settled ? (settings[key] ?? shown[key]) : (ahead(key) ?? now[name]);
    return { ...trace, ...window.hcrCurves[curve](now, trace) };
  }

  // The figure as it should look at this moment.
  function present({ data, layout = {} }) {
    const traces = data.map(following);
    const curves = traces.filter((_, place) => data[place].meta?.curve && !data[place].meta.settled);
    let top = layout.yaxis?.range?.[1];
    if (!curves.length || !top) return { data: traces, layout };
    while (top < HEADROOM * Math.max(...curves.flatMap(({ y }) => y))) top *= 2;
    return { data: traces, layout: { ...layout, yaxis: { ...layout.yaxis, range: [0, top] } } };
  }

  function plain(text) {
    const entities = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#37;": "%" };
    if (typeof text !== "string") return text ?? null;
    return text.replace(/<[^>]*>/g, " ").replace(/&(lt|gt|amp|#37);/g, (code) => entities[code]).trim();
  }

  function column(label, values) {
    const text = (v) =>
      typeof v === "number" && Math.abs(v) >= 1e4
        ? Math.round(v).toLocaleString("en")
        : String(typeof v === "number" ? Number(v.toPrecision(5)) : (v ?? "–"));
    return { label: plain(label), values: values.map(plain), texts: values.map(plain).map(text) };
  }

  // The numbers that a figure draws: a column for each series where they share their x values.
  function tableBehind({ data, layout, table }) {
    if (table) return table;
    const [xTitle, yTitle] =
      data[0]?.meta?.titles ?? ["xaxis", "yaxis"].map((axis) => layout[axis]?.title?.text);
    const series = data
      .filter((trace) => !trace.meta?.decoration)
      .map((trace) => ({ ...trace, ...trace.meta?.exact }))
      .map(({ name, x, y, theta, r, orientation }, position) => ({
        name: name ?? `Series ${position + 1}`,
        x: theta ?? (orientation === "h" ? y : x) ?? [],
        y: r ?? (orientation === "h" ? x : y) ?? [],
      }));
    const sideways = data.some((trace) => trace.orientation === "h");
    const [across, up] = sideways ? [yTitle, xTitle] : [xTitle, yTitle];
    if (series.length && series.every(({ x }) => String(x) === String(series[0].x))) {
      const columns = series.map(({ name, y }) => column(up ? `${name}: ${up}` : name, y));
      return { columns: [column(across || "Item", series[0].x), ...columns] };
    }
    return {
      columns: [
        column("Series", series.flatMap(({ name, x }) => x.map(() => name))),
        column(across || "Item", series.flatMap(({ x }) => x)),
        column(up || "Value", series.flatMap(({ x, y }) => x.map((_, point) => y[point]))),
      ],
    };
  }

  function plot(element, { data, layout, leastWidth }, presenting) {
    const scale = presenting ? LARGE_TYPE : 1;
    const size = (layout.font?.size ?? 12) * scale;
    const narrow = element.clientWidth < NARROW;
    for (const side in layout.margin) layout.margin[side] *= scale;
    for (const [name, part] of Object.entries(layout)) if (/^[xy]axis/.test(name) && part.title) part.title.font = { size };
    for (const label of layout.annotations ?? []) label.yshift &&= label.yshift * scale;
    // The text in a matrix grows only as far as its cells have room.
    const cellScale = narrow ? 0.8 : Math.min(scale, leastWidth ? (0.9 * element.clientWidth) / leastWidth : scale);
    for (const { type, textfont } of data) if (type === "heatmap" && textfont) textfont.size *= cellScale;
    if (narrow && layout.polar) {
      layout.margin = { l: 62, r: 62, t: 24, b: 64 };
      layout.legend = { orientation: "h", yref: "container", y: 0, yanchor: "bottom", font: { size: 10 } };
      layout.polar.angularaxis.tickfont = { size: 8 };
    }
    const box = { width: element.clientWidth, height: element.clientHeight };
    const whole = { ...layout, ...box, font: { ...layout.font, size } };
    const frame = frameOf(data, whole);
    const onlyMoved = frame && frame === frames.get(element) && element.data;
    frames.set(element, frame);
    if (onlyMoved) Plotly.animate(element, { data: data.map(({ x, y, text }) => ({ x, y, text })) }, AT_ONCE).catch(() => null);
    else {
      // A move that is still queued would land on the new figure. An empty animation drops it.
      if (element.data) Plotly.animate(element, [], AT_ONCE).catch(() => null);
      Plotly.react(element, data, whole, CONFIG);
    }
  }

  // All of a figure that is not the place of its points, if its axes cannot follow them. While that
  // stays the same, moving the lines and bars takes half the time of drawing afresh.
  function frameOf(data, layout) {
    const movable = data.every(({ type, xaxis, yaxis }) => ["scatter", "bar"].includes(type) && !xaxis && !yaxis);
    if (!movable || !layout.yaxis?.range) return null;
    const still = data.map((trace) => ({ ...trace, x: layout.xaxis?.range ? null : trace.x, y: trace.y?.length, text: Boolean(trace.text) }));
    return JSON.stringify([still, layout]);
  }

  function saveImage(title, { data, layout }) {
    const text = title.replace(/&/g, "&amp;").replace(/</g, "&lt;");
    const heading = { text, x: 0.01, y: 0.98, yanchor: "top" };
    const margin = { ...layout.margin, t: 90, r: 30 };
    const titled = { ...layout, title: heading, margin, paper_bgcolor: "white" };
    const options = { format: "png", width: 900, height: 540, scale: 2, filename: hcr.fileName(title) };
    Plotly.downloadImage(structuredClone({ data, layout: titled, config: CONFIG }), options);
  }

  hcr.Figure = function ({ id, title: fixedTitle, meaning, height, figure, setProps }) {
    const element = useRef(null);
    const drawn = useRef("");
    const [tabled, setTabled] = useState(false);
    const [box, setBox] = useState("");
    const onScreen = hcr.useOnScreen(element);
    const presenting = hcr.useState("presenting");
    const title = figure?.title ?? fixedTitle;
    const table = useMemo(() => tabled && figure && tableBehind(figure), [tabled, figure]);

    function clicked({ points: [{ x, y, customdata }] }) {
      if (customdata?.settings) hcr.change(customdata.settings);
      else setProps({ clicked: { x, y, customdata, time: Date.now() } });
    }

    useEffect(() => {
      const graph = element.current;
      const observer = new ResizeObserver(() => setBox(graph.clientWidth ? `${graph.clientWidth} ${graph.clientHeight}` : ""));
      observer.observe(graph);
      return () => {
        observer.disconnect();
        window.Plotly?.purge(graph);
      };
    }, []);

    useLayoutEffect(() => {
      const graph = element.current;
      let current = true;
      let frame = 0;
      function draw() {
        if (!current || !box) return;
        // Plotly writes into what it is given, so it gets a copy.
        const content = JSON.stringify(figure && present(figure));
        const wanted = `${box} ${presenting} ${content}`;
        if (drawn.current === wanted) return;
        drawn.current = wanted;
        if (!figure) return Plotly.purge(graph);
        plot(graph, { ...JSON.parse(content), leastWidth: figure.leastWidth }, presenting);
        graph.removeAllListeners("plotly_click");
        graph.on("plotly_click", clicked);
      }
      if (!figure && !window.Plotly) return;
      const timer = !onScreen && setTimeout(() => withPlotly(draw), OUT_OF_SIGHT_MS);
      if (onScreen) withPlotly(draw);
      const follows = onScreen && figure?.data.some(({ meta }) => meta?.curve);
      const stop =
        follows &&
        hcr.subscribe(() => {
          cancelAnimationFrame(frame);
          frame = requestAnimationFrame(() => withPlotly(draw));
        });
      return () => {
        current = false;
        clearTimeout(timer);
        if (stop) stop();
      };
    }, [figure, box, presenting, onScreen]);

    const tools = [
      ["Table", "Show the numbers behind the figure", () => setTabled(!tabled), tabled],
      ["CSV", "Download the numbers", () => hcr.download(title, tableBehind(figure), "csv")],
      ["PNG", "Download the image", () => withPlotly(() => saveImage(title, present(figure)))],
    ];
    const size = {
      height: figure?.height ?? (typeof height === "string" ? height : `min(${height}px, 100vw)`),
      minWidth: figure?.leastWidth,
    };
    // On a phone a wide figure scrolls sideways, which a keyboard must be able to do too.
    const frame = { role: "img", "aria-label": title, tabIndex: figure?.leastWidth ? 0 : undefined };
    return h(
      "div",
      { id, className: "panel figure" },
      h(hcr.Heading, { title, meaning, tools, disabled: !figure }),
      h("div", { ...frame, className: figure ? "" : "empty" }, h("div", { ref: element, style: size })),
      table && h(hcr.Grid, { title, table }),
    );
  };
})();
