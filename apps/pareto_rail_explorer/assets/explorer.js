// The little that must happen in the browser. Everything else is drawn from the address by the server.
(() => {
  const dash = (window.dash_clientside ??= {});
  const go = (search) => dash.set_props("url", { search: search === "?" ? "?lang=en" : search });
  const press = (action, subject) => dash.set_props("pressed", { data: { action, subject, time: Date.now() } });
  const pickRow = (target) => {
    const point = target.closest(".ag-row")?.getAttribute("row-id");
    if (point) press("pick", point);
  };
  const closeMenu = () => document.querySelector("#downloads")?.removeAttribute("open");

  document.addEventListener("click", (event) => {
    const { target } = event;
    const link = target.closest("a[href^='?']");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      go(link.getAttribute("href"));
    }
    // A double click is one wish: it should not take two steps, or start two sweeps.
    const button = target.closest("button[data-action]");
    if (button && event.detail < 2) press(button.dataset.action, button.dataset.subject);
    if (!target.closest("#downloads summary, #downloads .export")) closeMenu();
    pickRow(target);
  });
  document.addEventListener("change", ({ target }) => target.matches("select.go") && go(target.value));
  document.addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key === "Escape") closeMenu();
    if (key === "Enter" || key === " ") pickRow(target);
    if (key === "Enter" && !isComposing && target.matches("input")) {
      const form = target.closest("#aim, #cheapest, .form") ?? (target.closest(".measures") && document.querySelector(".actions"));
      form?.querySelector("button[data-action]")?.click();
    }
  }, true);

  // A 3D plot misses quick clicks and reports the start of a drag as one, so there a click is a press that
  // does not move, on the point under the pointer.
  const pick = (mark) => mark?.customdata?.[0] && press("pick", String(mark.customdata[0]));
  const listen = (plot) => {
    let hovered, down;
    plot.on("plotly_click", ({ points }) => points[0].z === undefined && pick(points[0]));
    plot.on("plotly_hover", ({ points }) => (hovered = points[0]));
    plot.on("plotly_unhover", () => (hovered = null));
    // After a resize Plotly notes a turned camera in a stale layout, and Dash's redraw would turn it back.
    plot.on("plotly_relayout", ({ "scene.camera": camera }) => camera && (plot._fullLayout.scene.camera = camera));
    plot.onpointerdown = (event) => (down = event);
    plot.onpointerup = (up) => {
      const still = down && Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 6;
      // A finger hovers only once it is down, and the plot notices on a later frame.
      if (still && up.target.closest(".gl-container")) setTimeout(() => pick(hovered), 60);
    };
  };

  // Plotly takes over a second to start, so the page is painted first. Dash waits for this promise, which
  // Plotly then replaces.
  let painted;
  window.Plotly = new Promise((resolve) => (painted = resolve)).then(() => import(document.querySelector("#plotly").href));

  // Listen to new plots, keep the page's language and title true, and bring what is new into view.
  const seen = {};
  const changed = (selector) => {
    const before = seen[selector];
    return (seen[selector] = document.querySelector(selector)?.textContent) !== before;
  };
  new MutationObserver(() => {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) if (plot.on && !plot.onpointerup) listen(plot);
    const language = document.querySelector("header .switch [aria-current=true]")?.lang;
    if (language && !seen.painted) seen.painted = requestAnimationFrame(() => setTimeout(painted));
    if (language && language !== document.documentElement.lang) document.documentElement.lang = language;
    if (changed("h1")) document.title = [seen.h1, "pareto-rail"].filter(Boolean).join(" · ");
    if (["nav [aria-current=true]", ".comparison h3"].filter(changed).length) document.querySelector("#view")?.scrollTo(0, 0);
    if (changed("#page h2")) document.querySelector("#page").scrollTo(0, 0);
    if (changed("#history [aria-current=true]")) {
      document.querySelector("#guide .scroll")?.scrollTo(0, 0);
      if (document.activeElement === document.body) document.querySelector("#mix")?.focus();
    }
  }).observe(document.body, { childList: true, characterData: true, subtree: true, attributeFilter: ["aria-current"] });

  dash.explorer = {
    files(contents, names, megabytes) {
      if (!contents?.length) return dash.no_update;
      // Emptied, so that the same file can be sent again once it is mended.
      dash.set_props({ upload: 0 }, { contents: null });
      dash.set_props({ complaint: "upload" }, { children: null });
      const size = contents.reduce((sum, content) => sum + content.length * 0.75, 0);
      return { names, contents: size > megabytes * 1e6 ? [] : contents, time: Date.now() };
    },
  };
})();
