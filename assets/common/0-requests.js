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
  window.fetch = async function (address, options) {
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
