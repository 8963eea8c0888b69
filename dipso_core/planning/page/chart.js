// Draws a frame of a Gantt chart. To keep thousands of bars quick, all of one kind are one path.
// The kinds are classes of chart.css.
const COLOURS = [
  "#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99",
  "#BBCC33", "#C9A7EB", "#D9B38C", "#B8E6C1", "#FFC067",
];
const HALF_BAR = 0.36; // in rows
const FOOT_HEIGHT = 18;
const SYMBOLS = {
  due: "m0 -6l5 6l-5 6l-5 -6z",
  release: "l-8 -5v10z",
  moved: "m0 -3h10l-5 8z",
  new: "m1 0h3v-3h3v3h3v3h-3v3h-3v-3h-3z",
};

class Chart {
  constructor(schedule, view, followed, frame) {
    Object.assign(this, { schedule, view, followed, frame });
    const height = frame.height + FOOT_HEIGHT;
    this.body = svg("svg", { class: "rows", width: frame.width, height });
    const ruler = rulerOf(frame);
    this.ruler = drawRuler(ruler, frame);
    this.days = ruler.upper;

    const bars = frame.shown(view.bars);
    this.#drawBackground(ruler);
    this.#drawBars(bars);
    this.#drawMarks(bars);
    this.#drawLabels(bars);
    this.#drawMoments();
    this.#drawNames();
  }

  #path(kind, pieces, attributes) {
    if (!pieces.length) return;
    this.body.append(svg("path", { class: kind, d: pieces.join(""), ...attributes }));
  }

  #boxes(kind, items, half, attributes) {
    this.#path(kind, items.map((item) => this.frame.box(item, -half, half)), attributes);
  }

  #symbols(kind, items, offset) {
    const { frame } = this;
    const at = ({ row, from }) => `M${frame.x(from)} ${frame.y(row) + offset * frame.rowHeight}`;
    this.#path(kind, items.map((item) => at(item) + SYMBOLS[kind]));
  }

  #isLit = ({ operation }) => this.followed === null || orderOf(operation) === this.followed;

  #drawBackground(ruler) {
    const { frame, view } = this;
    const upright = ({ from }) => `M${frame.x(from)} 0V${frame.height}`;
    const across = (row) => `M0 ${frame.y(row - 0.5)}H${frame.right}`;
    const fold = ([from, to]) => frame.band(frame.x(from), frame.x(to));
    this.#boxes("closed", frame.shown(view.closures), 0.5);
    this.#boxes("downtime", frame.shown(view.downtime), 0.46);
    this.#path("folded", touching(frame.scale.folds, frame.from, frame.to).map(fold));
    this.#path("hour-line", ruler.lower.map(upright));
    this.#path("day-line", ruler.upper.map(upright));
    this.#path("divider", view.dividers.filter((row) => row < frame.rows[1]).map(across));
  }

  #drawBars(bars) {
    const { frame, view, schedule } = this;
    const lit = bars.filter(this.#isLit);
    const ahead = lit.filter(({ operation }) => !finished.has(operation));
    const pauses = frame.shown(pausesOf(view.bars)).filter(this.#isLit);
    this.body.classList.toggle("crowded", bars.length > 1500);
    this.#path("paused", pauses.map((pause) => frame.line(pause, 0)));
    this.#boxes("dimmed", bars.filter((bar) => !this.#isLit(bar)), HALF_BAR);
    this.#boxes("finished", lit.filter(({ operation }) => finished.has(operation)), HALF_BAR);
    COLOURS.forEach((fill, colour) => {
      const hasIt = ({ operation }) => view.colourOf(operation) % COLOURS.length === colour;
      this.#boxes("work", ahead.filter(hasIt), HALF_BAR, { fill });
    });
    this.#boxes("changeover", frame.shown(view.changeovers).filter(this.#isLit), 0.13);
    this.#boxes("under-way", ahead.filter(({ operation }) => underWay.has(operation)), HALF_BAR);

    // By order, a row's name and the line from its due date say that it is late.
    const late = ahead.filter(({ operation }) => schedule.lateBy[orderOf(operation)]);
    const foot = (bar) => frame.box(bar, HALF_BAR - 3 / frame.rowHeight, HALF_BAR);
    if (!view.dues.length) this.#path("late", late.map(foot));
  }

  #drawMarks(bars) {
    const { frame, view, schedule } = this;
    const waits = frame.shown(view.waits).filter(this.#isLit);
    const firsts = bars.filter((bar) => bar.from === schedule.start[bar.operation]);
    this.#path("wait", waits.map((wait) => frame.line(wait, view.waitLevel)));
    this.#path("late", frame.shown(view.overdue).map((item) => frame.box(item, 0.34, 0.48)));
    this.#symbols("release", frame.shown(view.releases), 0);
    this.#symbols("due", frame.shown(view.dues), 0);
    this.#symbols("moved", firsts.filter((bar) => schedule.moved.has(bar.operation)), -HALF_BAR);
    this.#symbols("new", firsts.filter((bar) => added.has(bar.operation)), -HALF_BAR);
  }

  #drawLabels(bars) {
    const { frame, view } = this;
    for (const bar of bars) {
      const isFaint = !this.#isLit(bar) || finished.has(bar.operation);
      this.#label(bar, view.labelsOf(bar.operation), isFaint ? "label faint" : "label");
    }
    for (const stop of frame.shown(view.downtime).filter(({ reason }) => reason)) {
      const isOver = (bar) => bar.row === stop.row && bar.from < stop.to && stop.from < bar.to;
      if (!bars.some(isOver)) this.#label(stop, [stop.reason], "label reason");
    }
  }

  #label({ row, from, to }, names, kind) {
    const { frame } = this;
    const width = frame.x(to) - frame.x(from);
    const label = width >= 7 && fitted(names, width, 2 * HALF_BAR * frame.rowHeight);
    if (!label) return;
    const turn = label.isUpright ? " rotate(-90)" : "";
    const transform = `translate(${frame.x(from) + width / 2} ${frame.y(row)})${turn}`;
    this.body.append(svg("text", { class: kind, transform, "font-size": label.size }, label.name));
  }

  // Lines across all rows: now, and the dates of the order that is followed.
  #drawMoments() {
    const { frame, followed } = this;
    const moments = [
      ["now", shop.now, "now"],
      ["order-date", shop.release[followed] || null, "released"],
      ["order-date", shop.due[followed] ?? null, "due"],
    ];
    for (const [kind, time, name] of moments.filter(([, one]) => frame.hasTime(one))) {
      const x = Math.min(frame.x(time), frame.right - widthOf(name, 12) / 2);
      this.#path(kind, [`M${frame.x(time)} 0V${frame.height + 3}`]);
      this.body.append(svg("text", { class: "moment", x, y: frame.height + 11 }, name));
    }
  }

  #drawNames() {
    const { frame, view } = this;
    for (let row = frame.rows[0]; row < frame.rows[1]; row++) {
      const kind = joined(["name", view.isMinor(row) && "minor", view.isLate(row) && "alarm"], " ");
      const name = shortened(view.names[row], 12, frame.left - 10);
      this.body.append(svg("text", { class: kind, x: frame.left - 8, y: frame.y(row) }, name));
    }
  }
}

// The gaps between the bars of one operation.
function pausesOf(bars) {
  return bars.slice(1).flatMap((bar, k) => {
    const before = bars[k];
    const goesOn = bar.operation === before.operation && bar.row === before.row;
    return goesOn ? [{ ...bar, from: before.to, to: bar.from }] : [];
  });
}

// The key shows the kinds that these charts have.
function showKey(key, bodies) {
  for (const entry of key.querySelectorAll("[data-kind]")) {
    entry.hidden = !bodies.some((body) => body.querySelector(`path.${entry.dataset.kind}`));
  }
}
