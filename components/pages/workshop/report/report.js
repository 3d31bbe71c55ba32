// Draws the report's figures, and again at the width of a page when it is printed.
(function () {
  "use strict";
  const PAGE_WIDTH = 680;
  const source = document.getElementById("figures").textContent;
  const config = { staticPlot: true, displayModeBar: false, showSendToCloud: false };

  function draw(fixedWidth) {
    const figures = JSON.parse(source);
    document.querySelectorAll(".chart").forEach((frame, place) => {
      const { data, layout } = figures[place];
      const width = fixedWidth ?? Math.min(PAGE_WIDTH, frame.clientWidth);
      if (frame.layout?.width !== width) Plotly.react(frame, data, { ...layout, width }, config);
    });
  }

  draw();
  addEventListener("beforeprint", () => draw(PAGE_WIDTH));
  addEventListener("afterprint", () => draw());
  addEventListener("resize", () => matchMedia("print").matches || draw());
})();
