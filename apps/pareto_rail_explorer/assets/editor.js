// The editor's controls, and the queue that takes their edits to the server in the order in which they were made.
(() => {
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  let queue = Promise.resolve();
  let waiting = 0;
  let complaining = null;

  const complain = (place, text) => {
    if (complaining) set({ complaint: complaining }, { children: null });
    complaining = text && document.getElementById(JSON.stringify({ complaint: place })) ? place : null;
    if (complaining) set({ complaint: place }, { children: text });
  };

  const ask = async (request) => {
    try {
      const response = await fetch("edit", { method: "POST", body: JSON.stringify(request) });
      return response.ok ? await response.json() : { complaint: response.statusText };
    } catch {
      return { complaint: document.querySelector("[data-offline]")?.dataset.offline };
    }
  };

  const send = (request, form) => {
    const search = location.search;
    waiting += 1;
    document.body.classList.add("waiting");
    queue = queue.then(async () => {
      const { go, complaint } = await ask({ ...request, search });
      waiting -= 1;
      document.body.classList.toggle("waiting", waiting > 0);
      complain(form ? request.action : "edit", complaint);
      if (complaint) return form || document.dispatchEvent(new Event("refused"));
      if (go === undefined) form?.reset();
      if (go?.startsWith("?")) return set("url", { search: go });
      if (go) location.assign(go);
      if (!waiting) set("stamps", { data: String(Date.now()) });
    });
  };

  document.addEventListener("click", ({ target, detail }) => {
    const button = target.closest("button[data-send]");
    const request = button && JSON.parse(button.dataset.send);
    // A double click is one wish, except for going back and forth in the history.
    if (request && (detail < 2 || ["undo", "redo"].includes(request.action))) send(request);
  });
  document.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = event.target;
    if (!form.dataset.send || form.sending) return;
    form.sending = true;
    send({ ...JSON.parse(form.dataset.send), form: Object.fromEntries(new FormData(form)) }, form);
    queue.then(() => (form.sending = false));
  });
  document.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, shiftKey, target } = event;
    // A box that is being typed in has the browser's own undo.
    if (!(ctrlKey || metaKey) || key.toLowerCase() !== "z" || target.typing || target.form) return;
    if (!document.querySelector(".editor")) return;
    event.preventDefault();
    send({ action: shiftKey ? "redo" : "undo" });
  });

  // The page is drawn again after each edit. A box shows what the server holds, unless it is being typed in.
  function Control({ label, value, send: request, name, choices, placeholder, longest, state }) {
    const { createElement: h, useEffect, useRef } = window.React;
    const ref = useRef();
    const flag = typeof value === "boolean";
    useEffect(() => {
      const box = ref.current;
      if (!request) return;
      const show = () => waiting || box.typing || (box[flag ? "checked" : "value"] = value);
      const change = () => {
        box.typing = false;
        send({ ...request, text: flag ? String(box.checked) : box.value });
      };
      show();
      box.oninput = () => (box.typing = true);
      box.onblur = () => (box.typing = false);
      box.onchange = change;
      document.addEventListener("refused", show);
      return () => document.removeEventListener("refused", show);
    });
    // A field of a form starts afresh when the server offers another value.
    const key = JSON.stringify(request ?? [name, value]);
    const shared = { ref, key, name, "aria-label": label, "aria-invalid": state === "mistake", className: state };
    if (flag) return h("input", { ...shared, type: "checkbox", defaultChecked: value });
    if (choices) {
      const options = choices.map(([id, text]) => h("option", { key: id, value: id }, text));
      return h("select", { ...shared, defaultValue: value }, options);
    }
    const text = { type: "text", placeholder, maxLength: longest, autoComplete: "off" };
    return h("input", { ...shared, ...text, defaultValue: value, title: value.length > 20 ? value : undefined });
  }
  window.explorer = { Control };
})();
