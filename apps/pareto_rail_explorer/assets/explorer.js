// The little that must happen in the browser. Everything else is drawn from the address by the server.
(() => {
  const dash = (window.dash_clientside ??= {});
  const go = (search) => dash.set_props("url", { search: search === "?" ? "?lang=en" : search });

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='?']");
    if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      go(link.getAttribute("href"));
    }
    if (!event.target.closest("#downloads summary")) document.querySelector("#downloads")?.removeAttribute("open");
  });
  document.addEventListener("change", (event) => event.target.matches("select.go") && go(event.target.value));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") document.querySelector("#downloads")?.removeAttribute("open");
  });

  // A 3D plot reports a click as the button goes down, when it may yet become a drag that turns the plot.
  let press = Promise.resolve(true);
  document.addEventListener("pointerdown", (down) => {
    const stayed = (up) => Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 6;
    press = new Promise((done) => addEventListener("pointerup", (up) => done(stayed(up)), { once: true, capture: true }));
  }, true);

  // Keep the page's language and title true, and after a step bring its answer into view.
  let answer = "";
  new MutationObserver(() => {
    document.documentElement.lang = document.querySelector("header .switch [aria-current=true]")?.lang ?? "en";
    const title = [document.querySelector("h1")?.textContent, "pareto-rail"].filter(Boolean).join(" · ");
    if (document.title !== title) document.title = title;
    const now = document.querySelector("#history [aria-current=true]")?.textContent ?? "";
    if (now === answer) return;
    answer = now;
    document.querySelector("#guide .scroll")?.scrollTo(0, 0);
    if (document.activeElement === document.body) document.querySelector("#mix")?.focus();
  }).observe(document.body, { childList: true, characterData: true, subtree: true });

  dash.explorer = {
    async pick() {
      const value = dash.callback_context.triggered.find((each) => each.value)?.value;
      const point = value?.points ? (await press) && value.points[0]?.customdata?.[0] : value?.[0]?.point;
      return point ? { point, time: Date.now() } : dash.no_update;
    },
    files(contents, names, megabytes) {
      if (!contents?.length) return dash.no_update;
      // Emptied, so that the same file can be sent again once it is mended.
      dash.set_props({ upload: 0 }, { contents: null });
      const size = contents.reduce((sum, content) => sum + content.length * 0.75, 0);
      return { names, contents: size > megabytes * 1e6 ? [] : contents, time: Date.now() };
    },
  };
})();
