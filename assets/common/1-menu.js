// The menu, and the switch for large type.
(function () {
  "use strict";
  const { createElement: h, useEffect } = React;
  const hcr = window.hcr;

  /** @param {string} path */
  const trimmed = (path) => path.replace(/\/$/, "");

  /**
   * @param {string} path
   * @param {string} label
   */
  function link(path, label) {
    const current = trimmed(path) === trimmed(location.pathname);
    // Coming back to a page finds it as it was left.
    const left = current ? "" : (hcr.stored("sessionStorage", `address:${path}`) ?? "");
    /** @param {Event} event */
    const stay = (event) => current && event.preventDefault();
    return h("a", { key: path, href: path + left, "aria-current": current && "page", onClick: stay }, label);
  }

  /** @param {Event} event */
  function closeLists(event) {
    if (event instanceof KeyboardEvent && event.key !== "Escape") return;
    for (const list of document.querySelectorAll(".top details[open]")) {
      const inside = event.target instanceof Node && list.contains(event.target);
      if (event instanceof KeyboardEvent || !inside) list.removeAttribute("open");
    }
  }

  /** @param {Event} event */
  function skip(event) {
    event.preventDefault();
    document.getElementById("page")?.focus();
  }

  /** @param {{home: string, menu: [string, [string, string][]][]}} props */
  hcr.Header = function ({ home, menu }) {
    const presenting = hcr.useState("presenting");
    useEffect(() => {
      for (const type of ["click", "focusin", "keydown"]) document.addEventListener(type, closeLists);
    }, []);
    const entries = menu.map(([label, links]) =>
      links.length === 1
        ? link(links[0][0], label)
        : h("details", { key: label }, h("summary", null, label), h("div", null, links.map((each) => link(...each)))),
    );
    const largeType = { type: "button", "aria-pressed": presenting, onClick: () => hcr.present(!presenting) };
    return h(
      "header",
      { className: "top" },
      h("a", { href: "#page", className: "skip", onClick: skip }, "Skip to the page"),
      h("nav", { "aria-label": "Pages" }, link(home, "HCR Explorer"), entries),
      h("button", largeType, "Large type"),
    );
  };
})();
