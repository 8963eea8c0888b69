// The Gantt chart. To keep thousands of bars quick, only those in view are drawn, and all of one colour as one path;
// so hovering is done here.
const COLOURS = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#C9A7EB", "#D9B38C", "#B8E6C1", "#FFC067"];
const LATE = "#B00020", HALF_BAR = 0.36, LETTER_WIDTH = 0.6, PRINT_WIDTH = 1000, PRINT_HEIGHT = 540;
const ROWS_IN_VIEW = 50, MAX_LABELS = 300;
const TICK_MINUTES = [1, 5, 15, 30, 60, 180, 360, 720, 1440, 2880, 10080, 20160, 40320, 131040, 524160];

// At round times of day, or on Mondays. Plotly's own date axis takes dates as text, which is slow.
function dateTicks([from, to], pixels) {
  const minute = 60 / shop.unitSeconds, least = (to - from) / minute / (pixels / 85);
  const minutes = TICK_MINUTES.find((step) => step >= least) ?? least, step = minutes * minute;
  const monday = (Date.UTC(2001, 0, 1) - shop.startMs) / 1000 / shop.unitSeconds, tickvals = [];
  for (let count = Math.ceil((from - monday) / step); monday + count * step <= to; count++) tickvals.push(monday + count * step);
  const ticktext = tickvals.map((time) => {
    const [weekday, day, month, year, clock] = dateOf(time).toUTCString().replace(",", "").split(" ");
    return minutes < 1440 ? `${clock.slice(0, 5)}<br>${weekday} ${+day} ${month}` : `${weekday} ${+day}<br>${month} ${year}`;
  });
  return { tickvals, ticktext };
}

function boxes(items, half, style) {
  const x = [], y = [];
  for (const { row, from, to } of items) {
    x.push(from, to, to, from, from, null);
    y.push(row - half, row - half, row + half, row + half, row - half, null);
  }
  const line = { color: "#333", width: 0, simplify: false, ...style.line };
  return { x, y, mode: "lines", fill: "toself", hoverinfo: "skip", ...style, line };
}

class Gantt {
  constructor(node, onFollow) {
    Object.assign(this, { node, range: null, isPrinting: false });
    node.parentNode.parentNode.addEventListener("scroll", () => this.draw());
    node.addEventListener("mousemove", (event) => this.hover(event));
    node.addEventListener("mouseleave", () => ($("tip").hidden = true));
    // Plotly covers the page while a button is down, so the release is watched for on the whole of it.
    node.addEventListener("pointerdown", (down) => {
      const release = (up) => {
        if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 4) {
          const bar = this.itemAt(up);
          setTimeout(() => onFollow(bar?.operation === undefined ? null : orderOf(bar.operation)));
        }
      };
      addEventListener("pointerup", release, { once: true });
    });
  }

  show(schedule, viewName, followed) {
    const view = VIEWS[viewName](schedule);
    if (viewName !== this.viewName) $("gantt-frame").scrollTop = 0;
    Object.assign(this, { schedule, viewName, view, followed });
    Object.assign(this, { bars: view.bars, changeovers: view.changeovers, closures: view.closures });
    const first = schedule.start.reduce((a, b) => Math.min(a, b), 0), last = schedule.completion.reduce((a, b) => Math.max(a, b));
    this.whole = [first, last + 0.01 * (last - first || 1)];
    this.pauses = this.bars.slice(1).flatMap((bar, k) =>
      bar.operation === this.bars[k].operation && bar.row === this.bars[k].row ? [{ ...bar, from: this.bars[k].to, to: bar.from }] : []);
    $("key-late").hidden = !schedule.lateBy.some(Boolean);
    $("key-due").hidden = !view.dues.length;
    $("key-changeover").hidden = !this.changeovers.length;
    $("key-closed").hidden = !this.closures.length;
    $("key-closed").lastChild.textContent = viewName === "worker" ? "away" : "closed";
    $("key-paused").hidden = !shop.resources.length || !this.pauses.length;
    return this.draw();
  }

  inView(items) {
    const [from, to] = this.range ?? this.whole, [first, last] = this.rows, margin = (to - from) / 100;
    return items
      .filter((item) => first <= item.row && item.row < last && item.to >= from && item.from <= to)
      .map((item) => ({ ...item, from: Math.max(item.from, from - margin), to: Math.min(item.to, to + margin) }));
  }

  traces(bars) {
    const { schedule, view, followed } = this;
    const isShown = (bar) => followed === null || orderOf(bar.operation) === followed;
    const colourOf = (bar) => view.colourOf(bar.operation) % COLOURS.length;
    const width = bars.length > 1500 ? 0.3 : 0.7;
    const dues = this.inView(view.dues);
    const dividers = view.dividers.map((row) => ({ row: row - 0.5, from: -Infinity, to: Infinity }));
    const hatched = { shape: "/", size: 7, solidity: 0.12, fgcolor: "#B5B5B5", bgcolor: "#F1F1F1" };
    return [
      boxes(this.inView(this.closures), 0.5, { name: "closed", fillpattern: hatched }),
      boxes(this.inView(dividers), 0, { fill: "none", line: { color: "#999", width: 0.7 } }),
      boxes(this.inView(this.pauses).filter(isShown), 0.015, { name: "paused", fillcolor: "#555" }),
      boxes(bars.filter((bar) => !isShown(bar)), HALF_BAR, { fillcolor: "#EDEDED", line: { color: "#AAA", width } }),
      ...COLOURS.map((fillcolor, k) => boxes(bars.filter((bar) => isShown(bar) && colourOf(bar) === k), HALF_BAR, { fillcolor, line: { width } })),
      boxes(this.inView(this.changeovers), 0.13, { name: "changeover", fillcolor: "#222" }),
      boxes(bars.filter((bar) => isShown(bar) && schedule.lateBy[orderOf(bar.operation)]), HALF_BAR, { name: "late", fill: "none", line: { color: LATE, width: 3.2 * width } }),
      { name: "due", x: dues.map((due) => due.from), y: dues.map((due) => due.row), mode: "markers", hoverinfo: "skip", marker: { symbol: "diamond", size: 9, color: "#111", line: { color: "#fff", width: 1 } } },
    ].filter((trace) => trace.x.length);
  }

  // For the longest bars that have room for one. Of a bar's labels, the first that fits is taken.
  labels(bars, pixelsATime) {
    const fitted = (bar) => (name) => {
      const width = [...name].reduce((sum, letter) => sum + (letter > "\u2e80" ? 1.8 : 1), 0) * LETTER_WIDTH;
      return { bar, name, size: ((bar.to - bar.from) * pixelsATime - 2) / width };
    };
    const labels = bars
      .flatMap((bar) => this.view.labelsOf(bar.operation).map(fitted(bar)).find(({ size }) => size >= 8) ?? [])
      .sort((a, b) => b.size - a.size).slice(0, MAX_LABELS);
    return {
      x: labels.map(({ bar }) => (bar.from + bar.to) / 2), y: labels.map(({ bar }) => bar.row), mode: "text", hoverinfo: "skip",
      text: labels.map(({ name }) => forPlotly(name, Infinity)),
      textfont: { size: labels.map(({ size }) => Math.min(11, Math.floor(size))), color: "#111" },
    };
  }

  // Of many rows, those that are scrolled to; on paper, all. Returns a row's height.
  placeRows(count) {
    const shown = this.isPrinting ? count : Math.min(count, ROWS_IN_VIEW), space = this.node.parentNode, frame = space.parentNode;
    const height = Math.min(40, this.isPrinting ? (PRINT_HEIGHT - 70) / count : Math.max(16, 620 / count));
    space.style.height = `${70 + height * count}px`;
    frame.style.height = `${70 + height * shown}px`;
    const first = Math.min(count - shown, Math.round(frame.scrollTop / height));
    this.rows = [first, first + shown];
    return height;
  }

  async draw() {
    const { names, isMinor } = this.view;
    const rowHeight = this.placeRows(names.length), [first, last] = this.rows;
    const range = this.range ?? this.whole, width = this.isPrinting ? PRINT_WIDTH : this.node.clientWidth;
    const rows = [...names.keys()].slice(first, last).filter((row) => row % Math.ceil(11 / rowHeight) === 0);
    const left = 14 + 7.5 * Math.min(28, names.reduce((most, name) => Math.max(most, name.length), 0));
    const tick = (row) => (isMinor(row) ? `<span style="color:#666">${forPlotly(names[row])}</span>` : forPlotly(names[row]));
    const now = shop.now && range[0] <= shop.now && shop.now <= range[1] ? [shop.now] : [];
    const layout = {
      width, height: 70 + rowHeight * (last - first), margin: { l: left, r: 10, t: 44, b: 26 }, showlegend: false, hovermode: false,
      font: { family: "system-ui, sans-serif", size: 12, color: "#1c1c1c" },
      xaxis: { range: [...range], side: "top", gridcolor: "#DDD", zeroline: false, tickangle: 0, ...(hasDates && dateTicks(range, width - left)) },
      yaxis: { range: [last - 0.5, first - 0.5], fixedrange: true, tickvals: rows, ticktext: rows.map(tick), showgrid: false, zeroline: false, ticklabelstandoff: 5 },
      shapes: now.map((x) => ({ type: "line", line: { dash: "dash", width: 2 }, x0: x, x1: x, yref: "paper", y0: 0, y1: 1 })),
      annotations: now.map((x) => ({ x, yref: "paper", y: 0, yanchor: "top", text: "now", showarrow: false })),
    };
    const isNew = !this.node.on, bars = this.inView(this.bars);
    const labels = this.labels(rowHeight >= 11 ? bars : [], (width - left) / (range[1] - range[0]));
    await Plotly.react(this.node, [...this.traces(bars), labels], layout, { displayModeBar: false, doubleClick: false, showTips: false });
    if (isNew) {
      this.node.on("plotly_relayout", () => this.zoomTo([...this.node.layout.xaxis.range]));
      this.node.on("plotly_doubleclick", () => this.zoomTo(null));
    }
  }

  zoomTo(range) {
    this.range = range;
    return this.draw();
  }

  zoom(factor) {
    const [from, to] = this.range ?? this.whole, half = (to - from) / 2 / factor, middle = (from + to) / 2;
    return this.zoomTo(2 * half < this.whole[1] - this.whole[0] ? [middle - half, middle + half] : null);
  }

  itemAt({ clientX, clientY }) {
    const area = this.node.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!area || clientX < area.left || clientX > area.right) return undefined;
    const [from, to] = this.range ?? this.whole, pixel = (to - from) / area.width, time = from + (clientX - area.left) * pixel;
    if (clientY < area.top || clientY >= area.bottom) return undefined;
    const [first, last] = this.rows, row = first + Math.floor(((clientY - area.top) / area.height) * (last - first));
    const under = (slack) => (item) => item.row === row && item.from - slack <= time && time <= item.to + slack;
    return this.bars.find(under(0)) ?? this.changeovers.find(under(pixel)) ?? this.bars.find(under(2 * pixel))
      ?? this.closures.find(under(0));
  }

  hover(event) {
    const item = this.itemAt(event), tip = $("tip");
    tip.hidden = !item;
    if (!item) return;
    tip.textContent = this.about(item).filter(Boolean).join("\n");
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${event.clientY + (event.clientY + tip.offsetHeight + 20 > innerHeight ? -tip.offsetHeight - 10 : 16)}px`;
  }

  about({ operation, changeover, closure, from, to }) {
    if (closure) return [closure, `${moment(from)} to ${moment(to)}`];
    const { machine, start, end, time, lateBy, crews } = this.schedule;
    const job = shop.jobOf[operation], order = shop.orderOf[job];
    const name = `${shop.jobs[job]}, operation ${shop.operations[operation]}`;
    if (changeover) return [`Changeover of ${length(changeover)}`, `before ${name}`];
    const [oldMachine, oldStart] = [shop.old?.machine[operation], shop.old?.start[operation]];
    const hasMoved = shop.old && (oldMachine !== machine[operation] || oldStart !== start[operation]);
    const oldCrew = shop.old?.crew?.[operation] ?? [];
    const hasLostSome = oldCrew.some((one) => !crews[operation].some(({ resource }) => resource === one));
    const held = (hold) => shop.resources[hold.resource] + (hold.isSetUp ? ` until ${moment(hold.end)}` : "");
    return [
      name,
      shop.depth[job] && `part of ${partOf(job)}`,
      shop.products?.[job].filter((value) => value !== null).reverse().join(" × "),
      `${length(time[operation], "h")} on ${shop.machines[machine[operation]]}`,
      `${moment(start[operation])} to ${moment(end[operation])}`,
      ...crews[operation].map((hold) => `with ${held(hold)}`),
      shop.due[order] !== null && `${order === job ? "" : `${shop.jobs[order]} is `}due ${deadline(shop.due[order])}: `
        + (lateBy[order] ? `late by ${length(lateBy[order])}` : "on time"),
      hasMoved && (oldMachine < 0 ? "new in this plan" : `was on ${shop.machines[oldMachine]} from ${moment(oldStart)}`),
      hasLostSome && `was with ${oldCrew.map((one) => shop.resources[one]).join(", ")}`,
    ];
  }
}
