// The panels of a tab. They arrive as plain data and are drawn here rather than by Dash, so that a
// figure that stays on the page keeps its drawing.
(function () {
  "use strict";
  const { createElement: h, useMemo, useState } = React;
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

  /** @param {{id: string, panels: any[] | null}} props */
  hcr.Results = ({ id, panels }) => h("div", { id, className: "stack" }, useMemo(() => drawn(panels), [panels]));

  /**
   * What the verdict rests on. The stress tests take over from the standing text once they are run.
   * @param {{id: string, text: string, request: object | null}} props
   */
  hcr.Caveat = function ({ id, text, request }) {
    const [first, ...rest] = (hcr.useBackground("caveat", request) ?? text).split(/(?<=\.) (?=[A-Z])/);
    return h("p", { id, className: "caveat" }, first, h(hcr.Help, { about: "the verdict", meaning: rest.join(" ") }));
  };

  /**
   * A long job, and beneath it the panels that it gives.
   * @param {{id: string, label: string, request: object}} props
   */
  hcr.Study = function ({ id, label, request }) {
    const [heard, setHeard] = useState({ result: null, partial: null });
    const whole = useMemo(() => ({ ...request, own: hcr.view().own }), [JSON.stringify(request)]);
    const setProps = (/** @type {object} */ news) => setHeard((/** @type {object} */ old) => ({ ...old, ...news }));
    const job = h(hcr.Job, { id, name: "study", label, automatic: true, request: whole, ...heard, setProps });
    return h("div", { className: "study-results" }, job, h(hcr.Results, { panels: heard.result ?? heard.partial }));
  };
})();
