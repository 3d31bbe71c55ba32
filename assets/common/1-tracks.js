// The shading of a slider's track. See components/fishery/tracks.py.
(function () {
  "use strict";
  /**
   * @typedef {{value: number, verdict: string, readings: object[][]}} Step
   * @typedef {{steps: Step[], best: number | null, movesAll: boolean}} Track
   */
  const { createElement: h, useEffect, useReducer } = React;
  const hcr = window.hcr;
  // Someone who keeps moving a slider needs the exact answers, not the other sliders' tracks.
  const QUIET_MS = 700;
  const ASK_EVERY_MS = { running: 200, waiting: 1500 };
  const MOST_KEPT = 200;

  /** @type {Map<string, any>} */
  const known = new Map();
  let queue = Promise.resolve();
  let lastChange = -Infinity;
  let lastSettings = hcr.state.settings;
  hcr.subscribe(() => {
    const moved = hcr.state.settings !== lastSettings && hcr.state.settings !== hcr.state.accepted;
    if (moved || Object.keys(hcr.state.drafts).length) lastChange = performance.now();
    lastSettings = hcr.state.settings;
  });
  const quiet = () => document.body.dataset.status === "ready" && performance.now() - lastChange > QUIET_MS;

  /**
   * @param {string} question
   * @param {() => boolean} wanted
   */
  async function ask(question, wanted) {
    const [job, request] = JSON.parse(question);
    while (wanted() && !quiet()) await hcr.pause(50);
    while (wanted() && !known.has(question)) {
      const response = await hcr.post(`_jobs/${job}`, { request: { ...request, own: hcr.view().own } }).catch(() => null);
      const status = response?.ok ? await response.json().catch(() => ({})) : {};
      if (status.state === "running") await hcr.pause(ASK_EVERY_MS.running);
      else if (status.state === "waiting") await hcr.pause(ASK_EVERY_MS.waiting);
      else known.set(question, status.result ?? null);
    }
    if (known.size > MOST_KEPT) known.delete([...known.keys()][0]);
  }

  /**
   * The result of a background job: undefined until it has come, and null if it failed.
   * One job is asked for at a time, and only while the page is at rest.
   * @param {string} job
   * @param {object | undefined} request
   */
  hcr.useBackground = function (job, request) {
    const question = request ? JSON.stringify([job, request]) : "";
    const [, refresh] = useReducer((/** @type {number} */ count) => count + 1, 0);
    useEffect(() => {
      if (!question || known.has(question)) return;
      let wanted = true;
      queue = queue.then(() => ask(question, () => wanted)).then(refresh);
      return () => void (wanted = false);
    }, [question]);
    return known.get(question);
  };

  /**
   * What the cards read with the thumb at this value.
   * @param {Track | null | undefined} track
   * @param {number} value
   */
  hcr.previewAt = function (track, value) {
    if (!track) return null;
    const distance = (/** @type {Step} */ step) => Math.abs(step.value - value);
    const { readings } = track.steps.reduce((near, step) => (distance(step) < distance(near) ? step : near));
    return readings.length ? { readings, movesAll: track.movesAll } : null;
  };

  /**
   * Runs of steps that share a verdict.
   * @param {Step[]} steps
   */
  function stretches(steps) {
    /** @type {{verdict: string, from: number, to: number, count: number}[]} */
    const found = [];
    for (const { verdict, value } of steps) {
      const last = found.at(-1);
      if (last?.verdict === verdict) Object.assign(last, { to: value, count: last.count + 1 });
      else found.push({ verdict, from: value, to: value, count: 1 });
    }
    return found;
  }

  /** @param {{track: Track}} props */
  hcr.Shading = function ({ track: { steps } }) {
    // The first and last steps sit at the ends, so they get half a share.
    const parts = stretches(steps).map(({ verdict, count }, key, all) => {
      const flexGrow = count - (key === 0 ? 0.5 : 0) - (key === all.length - 1 ? 0.5 : 0);
      return h("span", { key, className: `zone-${verdict}`, style: { flexGrow } });
    });
    return h("div", { className: "shading" }, parts);
  };

  /**
   * The shading in words, and the button that goes to the best safe value.
   * @param {{track: Track | null | undefined, label: string, text: (value: number) => string, onBest: (value: number) => void}} props
   */
  hcr.Limit = function ({ track, label, text, onBest }) {
    const stalled = hcr.useState("stalled");
    if (!track) return h("div", { className: "limit" }, track === undefined && !stalled ? "Finding the safe range…" : "The safe range could not be found.");
    const { steps, best } = track;
    const ranges = stretches(steps)
      .filter(({ verdict }) => verdict === "within")
      .map(({ from, to, count }) => {
        if (count === steps.length) return "throughout";
        if (from === steps[0].value) return `up to ${text(to)}`;
        return to === steps.at(-1)?.value ? `from ${text(from)}` : `${text(from)} to ${text(to)}`;
      });
    const words = ranges.length ? `Safe ${ranges.slice(0, 2).join(" and ")}` : "No value is safe";
    const button = {
      type: "button",
      "aria-label": `Best safe ${label}`,
      title: best === null ? undefined : `The safe value with the most catch: ${text(best)}`,
      onClick: () => best !== null && onBest(best),
    };
    return h("div", { className: "limit" }, h("span", null, words), best !== null && h("button", button, "Best safe"));
  };
})();
