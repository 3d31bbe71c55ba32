// The harvest-rate rule while a slider is dragged. It mirrors `curve_points` in
// components/pages/short_lived/figures.py, and a browser test holds the two together.
(function () {
  "use strict";
  const clip = (value, low, high) => Math.min(Math.max(value, low), high);

  window.hcrCurves = {
    ...window.hcrCurves,
    "harvest-rate"(values) {
      const { harvest_rate: rate, closure_ssb: closure, minimum_tac: least, top } = values;
      const most = values.maximum_tac ?? Infinity;
      const start = Math.max(values.band_ssb ?? closure, closure);
      const intercept = values.intercept ?? least - rate * start;
      const end = Math.max(top, start);
      const bends = [least, most].map((tac) => (rate ? (tac - intercept) / rate : start));
      const onLine = [start, ...bends, end].map((ssb) => clip(ssb, start, end));
      const band = start > closure ? least : 0;
      return {
        x: [0, closure, closure, start, ...onLine],
        y: [0, 0, band, band, ...onLine.map((ssb) => clip(rate * ssb + intercept, least, most))],
      };
    },
  };
})();
