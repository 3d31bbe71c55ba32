// The projector's side of a room: the invitation, the rules that arrive, the rounds and the record.
(function () {
  "use strict";
  const hcr = window.hcr;
  const { createElement: h, useEffect, useState } = React;
  const { button, counted, desk, saved } = hcr;
  const TAB = "view.tab";
  const SHOWN_ON_OTHER_TABS = 2;
  /** @type {Record<string, string>} */
  const OUTCOMES = { waiting: "Not decided", accepted: "Accepted", dismissed: "Dismissed" };

  /** @param {string} text */
  const hint = (text) => h("p", { className: "hint" }, text);
  /** @param {string} code */
  const spaced = (code) => `${code.slice(0, 4)}-${code.slice(4)}`;
  /** @param {any[]} minutes */
  const waitingIn = (minutes) => minutes.filter(({ outcome }) => outcome === "waiting");

  let askAgain = async () => {};
  /** @param {object} action */
  async function act(action) {
    await desk.act(action);
    await askAgain();
  }

  /** @param {{proposals: any[], live: boolean}} props `live` while their room is open. */
  function Proposals({ proposals, live }) {
    const rows = proposals.map(({ id, group, name, rule, result, verdict, outcome }) => {
      const title = name === group ? group : `${name}, from ${group}`;
      const isWaiting = live && outcome === "waiting";
      const more = { "aria-label": `Accept ${title}`, className: isWaiting ? "primary" : undefined };
      return h(
        "li",
        { key: id },
        h("div", null, h("strong", null, title), " ", h("span", { className: verdict }, result), hint(rule)),
        !isWaiting && h("span", null, OUTCOMES[outcome]),
        live && button(outcome === "accepted" ? "Accept again" : "Accept", () => act({ do: "accept", id }), more),
        isWaiting && button("Dismiss", () => act({ do: "dismiss", id }), { "aria-label": `Dismiss ${title}` }),
      );
    });
    return h("ul", { className: "proposals" }, rows);
  }

  // Always on the page, so it is this that follows the room. On other tabs it shows what arrives.
  /** @param {{id: string}} props */
  hcr.RoomBar = function ({ id }) {
    const key = hcr.useSaved("room");
    // When another tab opens a room, this one starts to follow it too.
    const opened = hcr.useSaved("room-opened");
    const [room, ask] = hcr.useRoom("_room/projector", key && { key, opened });
    const isInSight = useRoomTab();
    askAgain = ask;
    useEffect(() => hcr.update({ room }), [room]);
    useEffect(() => void (room?.minutes.length && desk.act({ do: "refresh" })), [JSON.stringify(room?.minutes)]);
    if (!room || isInSight) return null;
    const waiting = waitingIn(room.minutes);
    const round = room.round ? ` · ${counted(room.answers, "answer")} in` : "";
    return h(
      "div",
      { id, className: "panel" },
      h(
        "div",
        { className: "heading" },
        h("span", { role: "status" }, h("strong", null, `Room ${spaced(room.code)}`), ` · ${counted(room.devices, "device")} · ${counted(waiting.length, "rule")} waiting${round}`),
        button("Go to the room", () => hcr.change({ [TAB]: "room" })),
      ),
      h(Proposals, { proposals: waiting.slice(-SHOWN_ON_OTHER_TABS), live: true }),
    );
  };

  // An empty shortlist has no tabs, and the room is then shown by itself.
  function useRoomTab() {
    const tab = hcr.useState("settings")[TAB];
    return hcr.useState("listing")?.items.length === 0 || tab === "room";
  }

  /** @param {{hours: number, devices: number}} props */
  function Opening({ hours, devices }) {
    /** @type {{items: {name: string, fishery: string}[], offers: string[][]}} */
    const { items, offers } = hcr.useState("listing");
    const settings = hcr.useState("settings");
    const discussed = items.filter(({ fishery }) => fishery === settings["view.stocks"]);
    /** @param {string} value */
    async function open(value) {
      // Kept first and for good, so that no lost reply leaves a room that nobody can close.
      saved.write("room", saved.read("room") ?? saved.newKey());
      hcr.change({ [TAB]: "room" });
      await desk.act({ do: "open-room", [items.length ? "name" : "fishery"]: value });
      saved.write("room-opened", Date.now());
    }
    return h(
      "section",
      { className: "panel stack" },
      h("h2", null, "Let the whole room take part"),
      h("p", { className: "intro" }, "People join on their phones with a code and a group name. They try rules on your fishery, send them to this screen, and answer your rounds."),
      h("p", null, items.length ? "Everyone starts from this candidate, and keeps its assumptions:" : "Everyone starts from this fishery, and keeps its assumptions:"),
      h(hcr.WorkshopPicker, {
        about: "Start the room from",
        offers: items.length ? items.map(({ name }) => [name, name]) : offers,
        usual: settings["view.candidate"] ?? discussed[0]?.name,
        text: "Open a room",
        primary: true,
        onPick: open,
      }),
      hint(
        "While the room is open, this fishery is stored on the server, and anyone with the code can see it. " +
          `Closing the room deletes it, and it expires after ${hours} hours. Up to ${devices} devices can join.`,
      ),
      h("p", null, "Here to take part? ", h("a", { href: "join" }, "Join a room")),
    );
  }

  /** @param {{room: any}} props */
  function Invitation({ room }) {
    const [invitation, setInvitation] = useState(null);
    /** @param {string | null} chosen */
    async function invite(chosen) {
      const page = location.origin + location.pathname.replace(/\/workshop\/?$/, "");
      const reply = await desk.request("_room/invitation", { key: saved.read("room"), page, chosen });
      if (!reply) return;
      saved.write("room-address", chosen && { code: room.code, chosen });
      setInvitation(reply);
    }
    useEffect(() => {
      const before = saved.read("room-address");
      invite(before?.code === room.code ? before.chosen : null);
    }, [room.code]);
    const { address, qr, problem, others = [] } = invitation ?? {};
    const joined = room.devices ? `${counted(room.devices, "device")}: ${room.groups.join(", ")}` : "Nobody has joined yet.";
    return h(
      "section",
      { className: "panel stack invitation" },
      h("h2", null, room.title),
      qr && h("img", { src: qr, alt: "QR code that opens this room" }),
      address && h("p", { className: "address" }, "Scan, or open ", h("strong", null, `${address}/join`)),
      h("p", { className: "code" }, h("span", { className: "unseen" }, "Code: "), h("strong", null, spaced(room.code))),
      problem && h("p", { className: "warning" }, problem),
      h("p", { className: "joined", tabIndex: 0 }, joined),
      h(
        "details",
        null,
        h("summary", null, "Phones cannot connect?"),
        hint("They must be on the same network as the server, and its firewall must let them in. Some guest networks keep devices apart: use a phone's hotspot."),
        h(hcr.Box, { text: address ?? "", "aria-label": "Address for phones", placeholder: "http://192.168.1.20:8050", onDone: invite }),
        others.map((/** @type {string} */ other) => button(`Use ${other}`, () => invite(other), { key: other })),
      ),
    );
  }

  /** @param {{room: any, caution: string}} props */
  function Rounds({ room, caution }) {
    const { round } = room;
    const last = room.minutes.findLast((/** @type {any} */ minute) => minute.tallies);
    /** @type {(text: string, kind: string) => unknown} */
    const asker = (text, kind) => button(text, () => act({ do: "ask", kind, id: saved.newKey() }));
    const cancel = () => (!room.answers || confirm("Cancel this round, and delete its answers unseen?")) && act({ do: "cancel-round", id: round.id });
    const parts = round
      ? [
          h("h2", null, round.kind === "points" ? "Share ten points among the measures" : "Mark every candidate you could accept"),
          h("p", { className: "intro", role: "status" }, `${room.answers} of ${counted(room.devices, "device")} answered. The answers are hidden.`),
          h(
            "div",
            { className: "actions" },
            button("Reveal the answers", () => act({ do: "reveal", id: round.id }), { className: "primary", disabled: !room.answers }),
            button("Cancel the round", cancel),
          ),
        ]
      : [
          h("h2", null, "Ask the room"),
          h("div", { className: "actions" }, asker("Share ten points", "points"), asker("Mark what you could accept", "approval")),
          last && h(hcr.RoundResult, { round: last }),
          last?.kind === "points" && h("p", null, button("See each group's ranking", () => hcr.change({ [TAB]: "priorities" }))),
        ];
    return h("section", { className: "panel stack" }, ...parts, hint(caution));
  }

  /** @param {{room: any, caution: string}} props */
  function OpenRoom({ room, caution }) {
    const waiting = waitingIn(room.minutes);
    const unseen = room.answers ? " The answers to the open round are deleted unseen." : "";
    const close = () => confirm(`Close the room for everyone, and delete it from the server?${unseen}`) && act({ do: "close-room" });
    const expiry = new Date(1000 * room.expires).toLocaleString("en-GB", { weekday: "long", hour: "2-digit", minute: "2-digit" });
    return h(
      "div",
      { className: "room" },
      h(Invitation, { room }),
      h(
        "div",
        { className: "stack" },
        h(
          "section",
          { className: "panel arrivals" },
          h("h2", { "aria-live": "polite" }, waiting.length ? `${counted(waiting.length, "rule")} waiting` : "No rule is waiting"),
          waiting.length ? h(Proposals, { proposals: waiting, live: true }) : hint("A rule sent from a phone appears here. Accept it to put it on the shortlist."),
        ),
        h(Rounds, { room, caution }),
        h("div", { className: "heading" }, hint(`This fishery is on the server until you close the room, or until ${expiry}.`), button("Close the room", close)),
      ),
    );
  }

  /** @param {{room: any}} props */
  function Record({ room }) {
    /** @type {any[]} */
    const minutes = hcr.useSaved("minutes") ?? [];
    const live = new Set(room?.minutes.map((/** @type {any} */ minute) => minute.id));
    const proposals = minutes.filter(({ id, outcome }) => outcome && !(outcome === "waiting" && live.has(id)));
    const rounds = minutes.filter((minute) => minute.tallies);
    if (!proposals.length && !rounds.length) return null;
    /** @param {unknown[]} record @param {unknown[]} from */
    function keep(record, from) {
      saved.write("minutes", record, from);
      desk.act({ do: "refresh" });
    }
    function clear() {
      keep([], minutes);
      hcr.offerUndo("the record", () => keep(minutes, []));
    }
    return h(
      "details",
      { className: "panel record", open: !room },
      h("summary", null, `The record: ${counted(proposals.length, "proposal")} and ${counted(rounds.length, "round")}`),
      h(
        "div",
        { className: "stack", tabIndex: 0 },
        hint("It goes into the report, the link and the workshop file."),
        h(Proposals, { proposals: proposals.filter(({ id }) => !live.has(id)), live: false }),
        h(Proposals, { proposals: proposals.filter(({ id }) => live.has(id)), live: true }),
        h("div", { className: "row" }, rounds.map((round) => h(hcr.RoundResult, { key: round.id, round }))),
        !room && h("p", null, button("Clear the record", clear)),
      ),
    );
  }

  /** @param {{id: string, on: boolean, hours: number, devices: number, caution: string}} props */
  hcr.RoomHost = function ({ id, on, caution, ...limits }) {
    const room = hcr.useState("room");
    const listing = hcr.useState("listing");
    const isLoading = hcr.useSaved("room") && room === undefined;
    if (!useRoomTab() || !listing) return null;
    const closed = isLoading ? hint("Looking for your room…") : h(Opening, limits);
    const main = room ? h(OpenRoom, { room, caution }) : closed;
    return h("div", { id, className: "stack" }, on ? main : h("p", { className: "lead" }, "Rooms are turned off on this server."), h(Record, { room }));
  };
})();
