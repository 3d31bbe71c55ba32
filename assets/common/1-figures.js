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

  let loading = null;
  // It tries again, because a download cut by a restart would leave every figure blank.
  function loadPlotly(onload) {
    const script = Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL, onload });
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

  // A trace whose `meta.curve` names one of `window.hcrCurves` follows the thumb.
  function following(trace, drafts) {
    const { curve, keys, values } = trace.meta ?? {};
    const moved = Object.entries(keys ?? {}).filter(([, key]) => key in drafts);
    if (!moved.length || !window.hcrCurves?.[curve]) return trace;
    const now = Object.fromEntries(moved.map(([name, key]) => [name, drafts[key]]));
    return { ...trace, ...window.hcrCurves[curve]({ ...values, ...now }, trace) };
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

  // The column and row of the matrix cell whose settings are in use.
  function chosenCell(figure) {
    const now = { ...hcr.state.shown, ...hcr.state.settings };
    const [trace] = figure?.data ?? [];
    const inUse = (cell) =>
      cell?.settings && Object.entries(cell.settings).every(([key, value]) => now[key] === value);
    const row = trace?.type === "heatmap" ? trace.customdata?.findIndex((r) => r.some(inUse)) : -1;
    return row >= 0 ? [trace.customdata[row].findIndex(inUse), row] : null;
  }

  // Plotly writes into what it is given, so it gets a copy.
  function plot(element, figure, presenting) {
    const { data, layout } = structuredClone({ data: figure.data, layout: figure.layout ?? {} });
    const scale = presenting ? LARGE_TYPE : 1;
    const size = (layout.font?.size ?? 12) * scale;
    for (const side in layout.margin) layout.margin[side] *= scale;
    for (const { title } of [layout.xaxis ?? {}, layout.yaxis ?? {}]) if (title) title.font = { size };
    for (const label of layout.annotations ?? []) label.yshift &&= label.yshift * scale;
    const box = { width: element.clientWidth, height: element.clientHeight };
    const traces = data.map((trace) => following(trace, hcr.state.drafts));
    const [x, y] = chosenCell(figure) ?? [];
    if (x !== undefined) {
      const corners = { x0: x - 0.5, x1: x + 0.5, y0: y - 0.5, y1: y + 0.5 };
      layout.shapes = [{ type: "rect", ...corners, line: { color: layout.font?.color, width: 2 } }];
    }
    Plotly.react(element, traces, { ...layout, ...box, font: { ...layout.font, size } }, CONFIG);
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
    const drawn = useRef({});
    const [tabled, setTabled] = useState(false);
    const [width, setWidth] = useState(0);
    const onScreen = hcr.useOnScreen(element);
    const presenting = hcr.useState("presenting");
    const cell = React.useSyncExternalStore(hcr.subscribe, () =>
      String(chosenCell(figure)),
    );
    const title = figure?.title ?? fixedTitle;
    const content = useMemo(() => JSON.stringify(figure), [figure]);
    const table = useMemo(() => tabled && figure && tableBehind(figure), [tabled, content]);

    function clicked({ points: [{ x, y, customdata }] }) {
      if (customdata?.settings) hcr.change(customdata.settings);
      else setProps({ clicked: { x, y, customdata, time: Date.now() } });
    }

    useEffect(() => {
      const graph = element.current;
      const observer = new ResizeObserver(() => setWidth(graph.clientWidth));
      observer.observe(graph);
      return () => {
        observer.disconnect();
        window.Plotly?.purge(graph);
      };
    }, []);

    useLayoutEffect(() => {
      const graph = element.current;
      const wanted = { content, width, presenting, cell };
      let current = true;
      function draw() {
        const same = Object.keys(wanted).every((name) => drawn.current[name] === wanted[name]);
        if (!current || same || !width) return;
        drawn.current = wanted;
        if (!figure) return Plotly.purge(graph);
        plot(graph, figure, presenting);
        graph.removeAllListeners("plotly_click");
        graph.on("plotly_click", clicked);
      }
      if (!figure && !window.Plotly) return;
      const timer = !onScreen && setTimeout(() => withPlotly(draw), OUT_OF_SIGHT_MS);
      if (onScreen) withPlotly(draw);
      return () => {
        current = false;
        clearTimeout(timer);
      };
    }, [content, width, presenting, cell, onScreen]);

    useEffect(() => {
      const keys = (figure?.data ?? []).flatMap((trace) => Object.values(trace.meta?.keys ?? {}));
      let last = hcr.state.drafts;
      let frame = 0;
      const stop = hcr.subscribe(() => {
        const { drafts, message } = hcr.state;
        const dragged = drafts !== last && keys.some((key) => key in drafts);
        last = drafts;
        // After a refusal the curve goes back with the slider.
        if (!(dragged || (message && keys.length)) || !element.current.data) return;
        cancelAnimationFrame(frame);
        frame = requestAnimationFrame(() => {
          if (hcr.state.drafts === drafts) plot(element.current, figure, presenting);
        });
      });
      return () => {
        stop();
        cancelAnimationFrame(frame);
      };
    }, [content, presenting]);

    const tools = [
      ["Table", "Show the numbers behind the figure", () => setTabled(!tabled), tabled],
      ["CSV", "Download the numbers", () => hcr.download(title, tableBehind(figure), "csv")],
      ["PNG", "Download the image", () => withPlotly(() => saveImage(title, figure))],
    ];
    const size = { height: figure?.height ?? `min(${height}px, 100vw)` };
    return h(
      "div",
      { id, className: "panel figure" },
      h(hcr.Heading, { title, meaning, tools, disabled: !figure }),
      h("div", { role: "img", "aria-label": title, className: figure ? "" : "empty" }, h("div", { ref: element, style: size })),
      table && h(hcr.Grid, { title, table }),
    );
  };
})();
