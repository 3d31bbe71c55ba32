// What happens when a request fails. A server that is restarting is waited for. A request that
// fails twice is given up, since it may be what brings the server down.
(function () {
  "use strict";
  window.hcr ??= Object.create(null);
  const hcr = window.hcr;
  const MOST_WAITS = 60;
  const SERVER_AWAY = [502, 503, 504];
  const fetchOnce = window.fetch.bind(window);

  /** @param {string} route */
  function addressOf(route) {
    const config = JSON.parse(document.getElementById("_dash-config")?.textContent ?? "{}");
    return config.requests_pathname_prefix + route;
  }

  /** @param {number} milliseconds */
  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

  async function serverReturns() {
    try {
      for (let waits = 1; waits <= MOST_WAITS; waits++) {
        await pause(Math.min(250 * waits, 2000));
        const health = await fetchOnce(addressOf("healthz"), { cache: "no-store" }).catch(() => null);
        if (health?.ok) return true;
        hcr.update({ offline: true });
      }
      return false;
    } finally {
      hcr.update({ offline: false });
    }
  }

  /**
   * @param {RequestInfo | URL} address
   * @param {RequestInit} [options]
   */
  async function send(address, options) {
    const attempt = () =>
      fetchOnce(address, options).catch((/** @type {Error} */ error) => {
        if (error.name === "AbortError") throw error;
        return null;
      });
    /** @param {string} [why] */
    function giveUp(why) {
      if (why) hcr.tell(why);
      window.dispatchEvent(new CustomEvent("hcr:failed", { detail: { body: String(options?.body), why } }));
    }
    /** @param {Response | null} answer */
    const lost = (answer) => !answer || SERVER_AWAY.includes(answer.status);

    let response = await attempt();
    let why = "The server failed twice on that request, so it was not sent again.";
    if (lost(response)) {
      const returned = await serverReturns();
      if (returned) response = await attempt();
      else why = "The server cannot be reached. Reload the page to try again.";
    }
    if (lost(response)) giveUp(why);
    else if (response?.status === 413) giveUp("That is more data than the server accepts.");
    else if (!response?.ok) giveUp();
    if (!response) throw new TypeError("The request failed.");
    return response;
  }

  // Dash sends a request only once it has redrawn the controls, which is a third of a repaint. So the
  // last request of each view is kept as a pattern, and the next one leaves ahead of Dash.
  /** @type {Map<string, {address: RequestInfo | URL, options: RequestInit, body: any}>} */
  const patterns = new Map();
  /** @type {{body: string, response: Promise<Response>} | null} */
  let ahead = null;

  /**
   * @param {string} viewId
   * @param {object} value
   */
  hcr.sendAhead = function (viewId, value) {
    const pattern = patterns.get(viewId);
    if (!pattern) return;
    const body = JSON.stringify({ ...pattern.body, inputs: [{ ...pattern.body.inputs[0], value }] });
    ahead = { body, response: send(pattern.address, { ...pattern.options, body, signal: null }) };
    ahead.response.catch(() => null);
  };

  /**
   * @param {RequestInfo | URL} address
   * @param {RequestInit} [options]
   */
  window.fetch = function (address, options) {
    const text = options?.body;
    if (!options || typeof text !== "string" || !/^{"output":"[.\w-]+-controls\.answer/.test(text)) return send(address, options);
    const body = JSON.parse(text);
    patterns.set(body.inputs[0].id, { address, options, body });
    const sent = ahead;
    ahead = null;
    const same = sent && JSON.stringify(JSON.parse(sent.body).inputs) === JSON.stringify(body.inputs);
    return same ? sent.response : send(address, options);
  };

  hcr.pause = pause;
  /**
   * @param {string} route
   * @param {unknown} body
   */
  hcr.post = (route, body) =>
    fetch(addressOf(route), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    });
})();
