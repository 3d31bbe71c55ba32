// What the projector and the phones share: following a room, and showing a round's result.
(function () {
  "use strict";
  const hcr = window.hcr;
  const { createElement: h, useEffect, useRef, useState } = React;
  const ASK_EVERY_MS = 1500;

  /**
   * The room as the server has it: undefined until it answers, and null once the room has gone.
   * Also a function that asks again at once.
   * @param {string} route @param {object | null} credentials
   */
  hcr.useRoom = function (route, credentials) {
    const who = JSON.stringify(credentials);
    const [latest, setLatest] = useState({});
    const askNow = useRef(async () => {});
    useEffect(() => {
      if (!credentials) return;
      let [timer, newest] = [0, 0];
      async function ask() {
        clearTimeout(timer);
        const mine = ++newest;
        const reply = await hcr.post(route, credentials).then((/** @type {Response} */ r) => r.json()).catch(() => null);
        if (mine !== newest) return;
        if (reply?.room !== null) timer = setTimeout(ask, ASK_EVERY_MS);
        if (!reply) return;
        const now = { who, ...reply };
        setLatest((/** @type {any} */ before) => {
          const next = reply.refused && before.who === who ? { ...before, ...now } : now;
          return hcr.saved.same(before, next) ? before : next;
        });
      }
      askNow.current = ask;
      ask();
      return () => {
        clearTimeout(timer);
        newest++;
        askNow.current = async () => {};
      };
    }, [who]);
    const { room, refused } = latest.who === who ? latest : { room: undefined, refused: undefined };
    useEffect(() => void (refused && hcr.tell(refused)), [refused]);
    return [room, () => askNow.current()];
  };

  /** @param {string} key A store of the browser, as it is now. */
  hcr.useSaved = (key) => JSON.parse(React.useSyncExternalStore(hcr.saved.watch, () => JSON.stringify(hcr.saved.read(key))));

  /** @type {(count: number, noun: string) => string} */
  hcr.counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  /**
   * @typedef {{group: string, answers: number, totals: Record<string, number>}} Tally
   * @param {{round: {kind: string, choices: {key: string, label: string}[], tallies: Tally[]}}} props
   */
  hcr.RoundResult = function ({ round: { kind, choices, tallies } }) {
    /** @param {(tally: Tally) => number} part */
    const sum = (part) => tallies.reduce((total, tally) => total + part(tally), 0);
    const answers = sum((tally) => tally.answers);
    const totals = choices
      .map(({ key, label }) => ({ key, label, total: sum((tally) => tally.totals[key] ?? 0) }))
      .sort((one, other) => other.total - one.total);
    const isPoints = kind === "points";
    const rows = totals.map(({ key, label, total }) =>
      h(
        "li",
        { key, style: { "--filled": `${(100 * total) / (isPoints ? totals[0].total : answers)}%` } },
        h("span", null, label),
        h("strong", null, isPoints ? (total / answers).toFixed(1) : `${total} of ${answers}`),
      ),
    );
    return h(
      "div",
      { className: "round-result" },
      h("h3", null, isPoints ? "Points out of ten, on average" : "Who could accept each candidate"),
      h("p", { className: "hint" }, `${hcr.counted(answers, "answer")} from ${hcr.counted(tallies.length, "group")}`),
      h("ul", null, rows),
    );
  };
})();
