// The panels of a tab. They arrive as plain data and are drawn here rather than by Dash, so that a
// figure that stays on the page keeps its drawing.
(function () {
  "use strict";
  const { createElement: h, useEffect, useLayoutEffect, useMemo, useRef, useState } = React;
  const hcr = window.hcr;
  const ignore = () => undefined;

  /**
   * @param {any} node A Dash component as JSON, a list of them, or text.
   * @param {number} [position]
   * @returns {any}
   */
  function drawn(node, position = 0) {
    if (Array.isArray(node)) return node.map(drawn);
    if (!node?.type) return node;
    const { children, ...props } = node.props;
    const key = props.id ?? position;
    if (node.namespace === "hcr") return h(hcr[node.type], { key, setProps: ignore, ...props }, drawn(children));
    return h(node.type.toLowerCase(), { key, ...props }, drawn(children));
  }

  /**
   * Tells the style sheet how far down the page the first figure starts, so that it can end where
   * the screen does.
   * @param {HTMLElement} results
   */
  function measure(results) {
    const top = results.querySelector(".figure [role=img]")?.getBoundingClientRect().top;
    if (top) results.style.setProperty("--above", `${Math.round(top + scrollY)}px`);
  }

  /** @param {{id?: string, panels: any[] | null}} props */
  hcr.Results = function ({ id, panels }) {
    const element = useRef(null);
    useEffect(() => {
      const observer = new ResizeObserver(() => requestAnimationFrame(() => element.current && measure(element.current)));
      for (const part of [element.current, ...document.querySelectorAll(".headline, .sentence, .caveat")]) observer.observe(part);
      return () => observer.disconnect();
    }, []);
    const shape = (panels ?? []).map(({ type, props }) => props.id ?? type).join();
    useLayoutEffect(() => measure(element.current), [shape]);
    return h("div", { id, ref: element, className: "stack filling" }, useMemo(() => drawn(panels), [panels]));
  };

  /**
   * What the verdict rests on. The stress tests take over from the standing text once they are run.
   * @param {{id: string, text: string, request: object | null}} props
   */
  hcr.Caveat = ({ id, text, request }) => h("p", { id, className: "caveat" }, hcr.useBackground("caveat", request) ?? text);

  /**
   * A long job, and beneath it the panels that it gives.
   * @param {{id: string, label: string, request: object}} props
   */
  hcr.Study = function ({ id, label, request }) {
    const [heard, setHeard] = useState({ result: null, partial: null });
    const whole = useMemo(() => ({ ...request, own: hcr.view().own }), [JSON.stringify(request)]);
    const setProps = (/** @type {object} */ news) => setHeard((/** @type {object} */ old) => ({ ...old, ...news }));
    const job = h(hcr.Job, { id, name: "study", label, atOnce: true, request: whole, ...heard, setProps });
    return h("div", { className: "study-results" }, job, h(hcr.Results, { panels: heard.result ?? heard.partial }));
  };
})();
