// A participant's phone: join a room, send a rule and answer a round.
(function () {
  "use strict";
  const hcr = window.hcr;
  const { createElement: h, useEffect, useState } = React;
  const { saved, desk } = hcr;
  const ROOM = "view.room";
  /** @type {Record<string, string>} */
  const OUTCOMES = { waiting: "On the projector", accepted: "Accepted", dismissed: "Dismissed" };

  // Read now, because the page's settings soon replace the address.
  const scanned = () => /^#(\w{4}-?\w{4})$/.exec(location.hash)?.[1] ?? "";
  const firstScanned = scanned();
  /** @param {string} code */
  const letters = (code) => code.toUpperCase().replace(/[^A-Z0-9]/g, "");

  // One for all rooms and tabs, so that joining again is not joining twice.
  function deviceKey() {
    if (!saved.read("device")) saved.write("device", saved.newKey());
    return saved.read("device");
  }

  /** @param {{code: string, group: string, longestName: number, onJoined: () => void}} props */
  function JoinForm({ longestName, onJoined, ...known }) {
    const [code, setCode] = useState(known.code);
    const [group, setGroup] = useState(known.group);
    /** @param {Event} event */
    async function submit(event) {
      event.preventDefault();
      const reply = await desk.request("_room/join", { code, group, key: deviceKey() });
      if (!reply) return;
      hcr.update({ message: null });
      saved.write("seat", { room: reply.room, code: letters(code), group });
      onJoined();
    }
    /** @type {(label: string, value: string, set: (text: string) => void, more: object) => unknown} */
    const field = (label, value, set, more) =>
      h(
        "label",
        { className: "control text" },
        label,
        h("input", { type: "text", required: true, autoComplete: "off", value, onChange: (/** @type {any} */ e) => set(e.target.value), ...more }),
      );
    return h(
      "form",
      { className: "panel stack", onSubmit: submit },
      field("Code on the projector", code, setCode, { maxLength: 12, autoCapitalize: "characters", spellCheck: false }),
      field("Your group's name", group, setGroup, { maxLength: longestName, placeholder: "Such as: Inshore fishers" }),
      h("p", { className: "hint" }, "Devices with the same name form one group. The room sees what your group sends and answers."),
      h("button", { type: "submit", className: "primary" }, "Join"),
    );
  }

  /**
   * @typedef {Record<string, number>} Answer
   * @param {{round: any, sent: Answer | null, points: number, send: (answer: Answer) => void}} props
   */
  function Ballot({ round, sent, points, send }) {
    const [draft, setDraft] = useState(null);
    const isPoints = round.kind === "points";
    /** @type {{key: string, label: string, note: string}[]} */
    const choices = round.choices;
    const given = draft ?? sent ?? {};
    const answer = Object.fromEntries(choices.map(({ key }) => [key, Object.hasOwn(given, key) ? given[key] : 0]));
    const left = points - Object.values(answer).reduce((sum, value) => sum + value, 0);
    const isIn = sent && choices.every(({ key }) => (sent[key] ?? 0) === answer[key]);
    const rows = choices.map(({ key, label, note }) => {
      /** @param {number} value */
      const set = (value) => setDraft({ ...answer, [key]: value });
      if (!isPoints) {
        const box = h("input", { type: "checkbox", checked: answer[key] === 1, onChange: () => set(1 - answer[key]) });
        return h("li", { key }, h("label", null, box, h("span", null, h("strong", null, label), h("span", { className: "hint" }, note))));
      }
      /** @type {(text: string, words: string, by: number, disabled: boolean) => unknown} */
      const step = (text, words, by, disabled) =>
        h("button", { type: "button", disabled, "aria-label": `${words}: ${label}`, onClick: () => set(answer[key] + by) }, text);
      return h(
        "li",
        { key },
        h("span", null, label, h(hcr.Help, { about: label, meaning: note })),
        step("−", "One point less", -1, !answer[key]),
        h("output", { "aria-label": `Points for ${label}` }, answer[key]),
        step("+", "One point more", 1, !left),
      );
    });
    const unsent = sent ? "Your change is not sent yet." : "Answers stay hidden until they are revealed.";
    const progress = isPoints && left ? `${hcr.counted(left, "point")} left to give.` : unsent;
    return h(
      "section",
      { className: "panel stack ballot" },
      h("h2", null, isPoints ? "Share ten points among the measures" : "Mark every candidate you could accept"),
      h("ul", null, rows),
      h("p", { role: "status" }, isIn ? "Your answer is in. You can change it until it is revealed." : progress),
      h("button", { type: "button", className: "primary", disabled: Boolean(isIn || (isPoints && left)), onClick: () => send(answer) }, "Send my answer"),
    );
  }

  /** @param {{group: string, proposals: any[], send: (name: string) => void}} props */
  function Sender({ group, proposals, send }) {
    const [name, setName] = useState("");
    /** @param {Event} event */
    function submit(event) {
      event.preventDefault();
      send(name);
    }
    const sent = proposals.toReversed().map(({ id, name, rule, outcome }) =>
      h("li", { key: id }, h("div", null, h("strong", null, name), h("p", { className: "hint" }, rule)), OUTCOMES[outcome]),
    );
    const onChange = (/** @type {any} */ event) => setName(event.target.value);
    return h(
      "div",
      { className: "panel" },
      h(
        "form",
        { className: "pin", onSubmit: submit },
        h("input", { type: "text", "aria-label": "Name of your rule", maxLength: 80, placeholder: group, value: name, onChange }),
        h("button", { type: "submit", className: "primary" }, "Send this rule"),
      ),
      h("ul", { className: "proposals" }, sent),
    );
  }

  /** @param {{id: string, children: unknown, caution: string, points: number, longestName: number}} props */
  hcr.RoomSeat = function ({ id, children, caution, points, longestName }) {
    const seat = hcr.useSaved("seat");
    const [invited, setInvited] = useState(firstScanned);
    const [rejoining, setRejoining] = useState(false);
    const mine = seat && (!invited || letters(invited) === seat.code) ? seat : null;
    const credentials = mine && { room: mine.room, key: saved.read("device") };
    const [room, askAgain] = hcr.useRoom("_room/phone", credentials);
    useEffect(() => addEventListener("hashchange", () => scanned() && setInvited(scanned())), []);
    useEffect(() => {
      const shown = hcr.state.settings[ROOM] ?? null;
      // A rule set for another room's fishery would mean nothing here.
      if (shown !== (mine?.room ?? null)) hcr.change({ [ROOM]: mine?.room ?? null }, [""]);
    }, [mine?.room]);
    useEffect(() => void (room?.round && scrollTo(0, 0)), [room?.round?.id]);

    /** @param {string} route @param {object} body */
    async function send(route, body) {
      const reply = await desk.request(route, { ...credentials, ...body });
      if (reply) hcr.update({ message: null });
      await askAgain();
      return reply;
    }
    /** @param {string} name */
    async function propose(name) {
      const reply = await send("_room/propose", { id: saved.newKey(), name, settings: hcr.state.settings });
      if (reply) hcr.tell("Sent to the projector.", true);
    }
    /** @param {Answer} answer */
    const vote = (answer) => send("_room/answer", { round: room.round.id, answer });
    function joined() {
      setInvited("");
      setRejoining(false);
      askAgain();
    }

    const isIn = room && !rejoining;
    const known = { code: invited || (room ? seat.code : ""), group: seat?.group ?? "" };
    return h(
      "div",
      { id, className: "stack seat" },
      room === null && h("p", { className: "warning" }, "The room that you were in has closed."),
      (!mine || room === null || rejoining) && h(JoinForm, { key: known.code, ...known, longestName, onJoined: joined }),
      isIn &&
        h(
          "div",
          { className: "heading" },
          h("div", null, h("h2", null, room.title), h("p", { className: "hint" }, `You are in ${room.group}.`)),
          h("button", { type: "button", onClick: () => setRejoining(true) }, "Change group"),
        ),
      isIn && room.round && h(Ballot, { key: room.round.id, round: room.round, sent: room.answer, points, send: vote }),
      isIn && !room.round && room.result && h("div", { className: "panel" }, h(hcr.RoundResult, { round: room.result })),
      h("div", { className: "stack", hidden: !isIn }, children),
      isIn && h(Sender, { group: room.group, proposals: room.proposals, send: propose }),
      isIn && h("button", { type: "button", onClick: () => hcr.change({ [ROOM]: mine.room }, [""]) }, "Back to the starting rule"),
      h("p", { className: "hint" }, isIn ? `The assumptions are the facilitator's, so all rules compare. ${caution}` : caution),
    );
  };
})();
