// The message line, headline cards and notes.
(function () {
  "use strict";
  /**
   * @typedef {{text: string, name?: string, colour?: string, verdict?: string, note?: string}} Measured
   * @typedef {{label: string, meaning: string, readings: Measured[]}} Card
   */
  const { createElement: h, useEffect } = React;
  const hcr = window.hcr;

  /** @param {{id: string, message?: {text: string, good: boolean}}} props */
  hcr.Message = function ({ id, message: fromServer }) {
    const message = hcr.useState("message");
    const offline = hcr.useState("offline");
    const provisional = hcr.useState("provisional");
    const stalled = hcr.useState("stalled");
    const pending = hcr.useState("pending");
    const dismiss = () => hcr.update({ message: null });
    useEffect(() => void (fromServer && hcr.update({ message: fromServer })), [fromServer]);
    useEffect(() => {
      const timer = message?.good && setTimeout(dismiss, 6000);
      return () => clearTimeout(timer);
    }, [message]);
    const status = [
      offline && "Reconnecting to the server. Your settings are safe.",
      !offline && provisional && `Provisional: ${provisional.toLocaleString("en")} futures ${stalled ? "only, as the full run failed." : "so far. Refining…"}`,
      !offline && pending && "This is a large run. It goes on in the background until you change a setting.",
    ].filter(Boolean).join(" ");
    return h(
      "div",
      { className: "messages" },
      h("div", { role: "status" }, status && h("p", { className: "status" }, status)),
      h(
        "div",
        { id, role: "alert" },
        message &&
          h(
            "p",
            { className: message.good ? "good" : "bad" },
            h("span", null, message.text),
            h("button", { type: "button", "aria-label": "Dismiss", onClick: dismiss }),
          ),
      ),
    );
  };

  /** @param {Measured} props */
  function Reading({ text, name, colour, verdict, note }) {
    return h(
      "div",
      { className: "reading" },
      name && h("span", { className: "whose", style: { "--colour": colour || "transparent" } }, name),
      h("strong", null, text),
      note && h("span", { className: `note ${verdict}` }, note),
    );
  }

  /** @param {Measured[]} readings */
  const needsRoom = (readings) =>
    readings.length > 1 && readings.some(({ text, note }) => note || text.length > 7);

  /**
   * While a slider is dragged, its track supplies the readings of the rules that it moves.
   * @param {Card[]} cards
   * @param {{readings: Measured[][], movesAll: boolean}} preview
   */
  function previewed(cards, { readings: ahead, movesAll }) {
    return cards.map((card, place) => ({
      ...card,
      readings: card.readings.map((reading) => {
        const unknown = movesAll ? { ...reading, text: "…", note: "" } : reading;
        return ahead[place]?.find(({ name }) => name === reading.name) ?? unknown;
      }),
    }));
  }

  /** @param {{id: string, cards?: Card[], live?: boolean}} props */
  hcr.Cards = function ({ id, cards: given, live }) {
    const cards = given ?? [];
    const preview = hcr.useState("preview");
    const dragging = Object.keys(hcr.useState("drafts")).length > 0;
    const ahead = live && given && preview;
    const standing = ahead ? "ahead" : live && dragging ? "behind" : "";
    return h(
      "div",
      { id, className: `cards ${standing}` },
      (ahead ? previewed(cards, preview) : cards).map(({ label, meaning, readings }, position) =>
        h(
          "div",
          { key: position, className: `card panel ${needsRoom(cards[position].readings) ? "roomy" : ""}` },
          h("div", { className: "title" }, label, h(hcr.Help, { about: label, meaning })),
          h("div", { className: "readings" }, readings.map((each, key) => h(Reading, { key, ...each }))),
        ),
      ),
      ahead && h("span", { className: "provisional" }, "Provisional"),
    );
  };

  /** @param {{id: string, notes?: string[][]}} props */
  hcr.Notes = ({ id, notes }) =>
    h(
      "section",
      { id, className: "panel notes", hidden: !notes?.length },
      h("h2", null, "Where the numbers come from"),
      h(
        "dl",
        null,
        (notes ?? []).map(([name, text]) => h("div", { key: name }, h("dt", null, name), h("dd", null, text))),
      ),
    );
})();
