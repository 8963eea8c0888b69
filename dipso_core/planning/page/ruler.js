// The chart's two lines of dates. A name stands over the middle of its day, week or month.
const RULER_HEIGHT = 38;
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 180, 360, 720]; // in minutes
const LETTER_WIDTH = 8; // the same for all, so that days of one width are named alike
const MONDAY = Date.UTC(2001, 0, 1);

// A span of the calendar numbers the dates, says when each number begins, and has names for that,
// from the longest to the shortest.
const fixedSpan = (days, names) => ({
  numberOf: (date) => Math.floor((date - MONDAY) / (days * DAY_MS)),
  beginning: (count) => MONDAY + count * days * DAY_MS,
  names,
});
const monthlySpan = (months, names) => ({
  numberOf: (date) => Math.floor((12 * date.getUTCFullYear() + date.getUTCMonth()) / months),
  beginning: (count) => Date.UTC(2000, months * count - 12 * 2000),
  names,
});
const DAYS = fixedSpan(1, ({ weekday, day, month }) => [
  `${weekday} ${day} ${month}`,
  `${weekday} ${day}`,
  weekday,
  weekday.slice(0, 2),
  weekday[0],
]);
const WEEKS = fixedSpan(7, ({ day, month }) => [`Week of ${day} ${month}`, `${day} ${month}`, day]);
const MONTHS = monthlySpan(1, ({ month, year }) => [`${month} ${year}`, month, month[0]]);
const YEARS = monthlySpan(12, ({ year }) => [year]);

// The two lines, as lists of cells or ticks. A cell has a period, and a tick only a time.
function rulerOf(frame) {
  if (!hasDates) return { upper: [], lower: numberTicks(frame) };
  const days = Math.max(1, (frame.to - frame.from) / DAY);
  const dayWidth = (frame.right - frame.left) / days;
  const lines = (upper, lower) => ({ upper: cells(upper, frame), lower: cells(lower, frame) });
  if (dayWidth >= 44) return { upper: cells(DAYS, frame), lower: clockTicks(frame) };
  if (dayWidth >= 8) return lines(WEEKS, DAYS);
  if (dayWidth >= 2.5) return lines(MONTHS, WEEKS);
  if (dayWidth >= 0.2) return lines(YEARS, MONTHS);
  return { upper: cells(YEARS, frame), lower: [] };
}

function cells(span, frame) {
  const found = [];
  const last = span.numberOf(dateOf(frame.to));
  for (let count = span.numberOf(dateOf(frame.from)); count <= last; count++) {
    const from = timeOf(span.beginning(count));
    const to = timeOf(span.beginning(count + 1));
    const room = frame.x(to) - frame.x(from) - 2;
    const name = span.names(partsOfDate(from)).find((text) => text.length * LETTER_WIDTH <= room);
    found.push({ from, to, name, x: (frame.x(from) + frame.x(to)) / 2 });
  }
  return found;
}

function clockTicks(frame) {
  const isWide = (minutes) => minutes * MINUTE * frame.pixelsAPlace >= 44;
  const step = CLOCK_STEPS.find(isWide) * 60_000;
  const times = [];
  const last = +dateOf(frame.to);
  for (let ms = Math.ceil(dateOf(frame.from) / step) * step; ms <= last; ms += step) {
    times.push(timeOf(ms));
  }
  return spaced(times, (time) => partsOfDate(time).clock, frame);
}

function numberTicks(frame) {
  const least = 70 / frame.pixelsAPlace;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= least);
  const times = [];
  for (let place = frame.places[0]; place <= frame.places[1] + step; place += step / 2) {
    times.push(Math.ceil(frame.scale.time(place) / step) * step + 0); // -0 would print its sign
  }
  return spaced(times.filter((time) => time <= frame.to), number, frame);
}

// Ticks for those of the times that are not folded away, and have room beside the one before.
function spaced(times, nameOf, frame) {
  const ticks = [];
  let taken = 0;
  for (const time of times.filter((one) => !frame.scale.isFolded(one))) {
    const name = nameOf(time);
    const x = frame.x(time);
    const half = widthOf(name, 11) / 2;
    if (x - half < taken || x + half > frame.width) continue;
    ticks.push({ from: time, name, x });
    taken = x + half + 6;
  }
  return ticks;
}

function drawRuler({ upper, lower }, frame) {
  const node = svg("svg", { class: "ruler", width: frame.width, height: RULER_HEIGHT });
  const edges = upper.map(({ from }) => `M${frame.x(from)} 0V${RULER_HEIGHT}`);
  const ticks = lower.map(({ from }) => `M${frame.x(from)} ${RULER_HEIGHT}v-4`);
  const names = (items, y, kind) =>
    items.filter(({ name }) => name).map(({ name, x }) => svg("text", { class: kind, x, y }, name));
  node.append(
    svg("path", { class: "day-line", d: [...edges, ...ticks].join("") }),
    ...names(upper, 10, "day"),
    ...names(lower, 26, "hour"),
  );
  return node;
}
