// The stores that the browser keeps between visits.
(function () {
  "use strict";
  const { useEffect, useRef } = React;
  const hcr = window.hcr;

  // Like Dash's local Store, except that a full browser refuses the change instead of failing.
  hcr.Saved = function ({ id, data, setProps }) {
    const loaded = useRef(false);
    const load = () => setProps({ data: hcr.stored("localStorage", id) });
    useEffect(() => {
      const changedInAnotherTab = (event) => event.key === id && load();
      window.addEventListener("storage", changedInAnotherTab);
      return () => window.removeEventListener("storage", changedInAnotherTab);
    }, []);
    React.useLayoutEffect(() => {
      if (!loaded.current) {
        loaded.current = true;
        return void load();
      }
      try {
        if (data != null) localStorage.setItem(id, JSON.stringify(data));
      } catch {
        load();
        const advice = "Remove a fishery or a pinned rule, then try again.";
        setTimeout(() => hcr.tell(`Not saved: this browser has no room left. ${advice}`), 100);
      }
    }, [data]);
    return null;
  };
})();
