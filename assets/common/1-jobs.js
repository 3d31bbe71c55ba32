// A long job: keep asking the server for it, and show how far it has got. See callbacks/jobs.py.
(function () {
  "use strict";
  const { createElement: h, useEffect, useRef, useState } = React;
  const hcr = window.hcr;
  const ASK_EVERY_MS = 250;
  const MOST_RESTARTS = 2;
  const WORDS = {
    waiting: "The server is busy with other long jobs. Please wait: yours starts when one ends.",
    cancelled: "Cancelled.",
  };

  async function follow(id, request, stillWanted, heard) {
    const stops = new Set();
    while (stillWanted()) {
      const response = await hcr.post(`_jobs/${id}`, { request }).catch(() => null);
      let status = response?.ok
        ? await response.json().catch(() => ({ state: "running" }))
        : { state: "failed", message: "The server could not take this job." };
      if (status.state === "stopped") {
        const message = "The job was stopped several times, perhaps for lack of memory.";
        const givenUp = stops.add(status.time).size > MOST_RESTARTS;
        status = givenUp ? { state: "failed", message } : { state: "running" };
      }
      if (!stillWanted()) break;
      heard(status);
      if (["done", "failed"].includes(status.state)) return;
      await new Promise((resume) => setTimeout(resume, ASK_EVERY_MS));
    }
    hcr.post(`_jobs/${id}`, { request, cancel: true }).catch(() => null);
  }

  hcr.Job = function ({ id, name, label, button, automatic, atOnce, request, result, partial, setProps }) {
    const element = useRef(null);
    // Its results lie below it, so having been scrolled past counts too.
    const onScreen = hcr.useOnScreen(element, 1e5);
    const question = JSON.stringify(request ?? null);
    const [latest, setLatest] = useState({});
    const status = latest.question === question ? latest : { state: "idle" };
    const active = ["running", "waiting"].includes(status.state);
    const become = (state) => setLatest({ state, question });

    useEffect(() => {
      setLatest({});
      if (result != null || partial != null) setProps({ result: null, partial: null });
    }, [question]);

    useEffect(() => {
      if ((atOnce || (automatic && onScreen)) && request != null && status.state === "idle") become("running");
    }, [question, onScreen, status.state]);

    useEffect(() => {
      if (!active) return;
      let wanted = true;
      let shownAt = null;
      follow(name ?? id, request, () => wanted, (heard) => {
        setLatest({ ...heard, question });
        if (heard.state === "done") setProps({ result: heard.result });
        else if (heard.partial != null && heard.time !== shownAt) setProps({ partial: heard.partial });
        shownAt = heard.time;
      });
      return () => void (wanted = false);
    }, [question, active]);

    const share = status.total ? status.done / status.total : undefined;
    const words = status.message ?? WORDS[status.state];
    const progress = share === undefined ? "starting" : `${Math.floor(100 * share)}%`;
    const action = active
      ? { onClick: () => become("cancelled") }
      : { onClick: () => become("running"), className: "primary", disabled: request == null };
    return h(
      "div",
      { id, ref: element, className: "job", "data-state": status.state },
      status.state !== "done" &&
        h("button", { type: "button", ...action }, active ? "Cancel" : button || label),
      status.state === "running" && h("progress", { value: share, "aria-label": label }),
      status.state === "running" && h("span", null, `${label}: ${progress}`),
      h("span", { role: "status", className: status.state }, words),
    );
  };
})();
