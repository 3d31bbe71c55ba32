// The rules' curves while a slider is dragged. They mirror components/figures/rule_curve.py,
// and a browser test holds the two together.
(function () {
  "use strict";
  /** @typedef {(values: Record<string, number>) => {x: number[], y: number[]}} Curve */
  const POINTS = 24;

  /** @type {(curve: Curve) => Curve} */
  const scaled = (curve) => (values) =>
    curve({
      ...values,
      ftarget: values.ftarget * values.ftarget_multiple,
      btrigger: values.btrigger * values.btrigger_multiple,
    });

  /** @type {(ftarget: number, btrigger: number) => (ssb: number) => number} */
  const sloping = (ftarget, btrigger) => (ssb) => ftarget * (btrigger > 0 ? Math.min(1, ssb / btrigger) : 1);

  /** @type {Record<string, Curve>} */
  const rules = {
    "hockey-stick"({ ftarget, btrigger, closure, top }) {
      const f = sloping(ftarget, btrigger);
      const corner = Math.max(closure, btrigger);
      return {
        x: [0, closure, closure, corner, Math.max(top, corner)],
        y: [0, 0, f(closure), ftarget, ftarget],
      };
    },
    floored({ ftarget, btrigger, closure, top, share, fixed }) {
      const f = sloping(ftarget, btrigger);
      const least = share * ftarget;
      const corner = Math.max(closure, btrigger);
      const below = [0, share * btrigger, btrigger, closure].map((ssb) => Math.min(ssb, closure));
      const above = [closure, corner, Math.max(top, corner)];
      return {
        x: [...below, ...above],
        y: [...below.map((ssb) => (fixed ? least : Math.max(least, f(ssb)))), ...above.map(f)],
      };
    },
    escapement({ ftarget, btrigger, top }) {
      const span = Math.max(top - btrigger, 0);
      const x = Array.from({ length: POINTS + 1 }, (_, i) => btrigger + span * (i / POINTS) ** 2);
      const y = x.map((ssb) => (ssb > 0 ? ftarget * (1 - btrigger / ssb) : 0));
      return { x: [0, ...x], y: [0, ...y] };
    },
    flat: ({ ftarget, top }) => ({ x: [0, top], y: [ftarget, ftarget] }),
  };

  window.hcrCurves = {
    ...window.hcrCurves,
    ...Object.fromEntries(Object.entries(rules).map(([name, curve]) => [name, scaled(curve)])),
    /**
     * The box around the current setting in a matrix: dotted where that is only the nearest cell.
     * @param {{downs: number[], acrosses: number[], down?: number, across?: number}} values
     * @param {{line: object}} trace
     */
    "on-grid"({ downs, acrosses, down, across = 0 }, { line }) {
      /** @type {(values: number[], value: number) => number[]} */
      const distances = (values, value) => values.map((each) => Math.abs(each - value));
      const [[x, offX], [y, offY]] = [distances(acrosses, across), distances(downs, down ?? NaN)].map((gaps) => [
        gaps.indexOf(Math.min(...gaps)),
        Math.min(...gaps),
      ]);
      if (x < 0 || y < 0) return { x: [], y: [] };
      /** @type {(centre: number, sides: number[]) => number[]} */
      const around = (centre, sides) => sides.map((side) => centre + side / 2);
      const dash = offX + offY ? "dot" : "solid";
      return { x: around(x, [-1, 1, 1, -1, -1]), y: around(y, [-1, -1, 1, 1, -1]), line: { ...line, dash } };
    },
  };
})();
