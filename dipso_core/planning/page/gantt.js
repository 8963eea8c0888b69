// The Gantt chart on the screen: what range of time it shows, and what lies under a point of it.
const ROW_HEIGHTS = { least: 22, most: 40 };
const ROWS_HEIGHT = 620; // of all rows together, if they can have it
const PAST_SHARE = 0.1; // of the chart, as it opens after planning again
const MAX_ZOOM = 100_000;

class Gantt {
  isFolding = hasDates;
  range = null; // in times; null until the reader chooses one

  constructor(node) {
    this.node = node;
  }

  show(schedule, viewName, followed) {
    if (viewName !== this.viewName) this.node.scrollTop = 0;
    if (schedule !== this.schedule) this.folds = foldsOf(schedule);
    if (schedule !== this.schedule || viewName !== this.viewName) {
      this.view = VIEWS[viewName](schedule);
    }
    Object.assign(this, { schedule, viewName, followed });
    $("fold").hidden = !this.folds.length;
    this.fold(this.isFolding);
  }

  fold(isFolding) {
    this.isFolding = isFolding;
    this.scale = new Scale(isFolding ? this.folds : []);
    $("fold").ariaPressed = String(isFolding);
    this.draw();
  }

  // The places of all the work.
  get whole() {
    const first = this.scale.place(Math.min(0, smallest(this.schedule.start)));
    const last = this.scale.place(Math.max(largest(this.schedule.end), shop.now));
    return [first, last + 0.01 * (last - first || 100)];
  }

  get places() {
    if (this.range) return this.range.map((time) => this.scale.place(time));
    const [first, last] = this.whole;
    const now = this.scale.place(shop.now ?? 0);
    const isAllDone = shop.now >= largest(this.schedule.end);
    return [isAllDone ? first : Math.max(first, now - PAST_SHARE * (last - now)), last];
  }

  draw() {
    const { view, scale, places, node } = this;
    const count = view.names.length;
    const { least, most } = ROW_HEIGHTS;
    const rowHeight = Math.floor(Math.min(most, Math.max(least, ROWS_HEIGHT / count)));
    const width = node.clientWidth;
    if (!width) return; // on paper, other charts take its place
    this.frame = new Frame({ view, scale, places, rows: [0, count], width, rowHeight });
    this.chart = new Chart(this.schedule, view, this.followed, this.frame);
    const scrolled = node.scrollTop;
    node.replaceChildren(this.chart.ruler, this.chart.body);
    node.scrollTop = scrolled;
    showKey($("key"), [this.chart.body]);
  }

  // Shows so many places around a middle. The range may reach as far as the calendars are known.
  moveTo(middle, span) {
    const [first, last] = this.whole;
    const limit = Math.max(last, this.scale.place(shop.horizon));
    span = Math.min(Math.max(span, (last - first) / MAX_ZOOM), limit - first);
    const from = Math.min(Math.max(middle - span / 2, first), limit - span);
    this.range = [from, from + span].map((place) => this.scale.time(place));
    this.draw();
  }

  showAll() {
    this.range = shop.now === null ? null : this.whole.map((place) => this.scale.time(place));
    this.draw();
  }

  zoomTo([from, to]) {
    this.moveTo((from + to) / 2, Math.abs(to - from));
  }

  zoom(factor) {
    const [from, to] = this.places;
    this.moveTo((from + to) / 2, (to - from) / factor);
  }

  // By a share of the range.
  pan(share) {
    const [from, to] = this.places;
    this.moveTo((from + to) / 2 + share * (to - from), to - from);
  }

  // A point of the window, in the pixels of the chart's rows.
  pointOf({ clientX, clientY }) {
    const { left, top } = this.chart.body.getBoundingClientRect();
    const isOnRuler = clientY < this.chart.ruler.getBoundingClientRect().bottom;
    return { x: clientX - left, y: clientY - top, isOnRuler };
  }

  itemAt({ x, y, isOnRuler }) {
    const { frame, view } = this;
    if (isOnRuler || x < frame.left || x > frame.right) return undefined;
    const row = frame.rowAt(y);
    const among = (items, slack) =>
      frame.shown(items.filter((item) => item.row === row))
        .find(({ from, to }) => frame.x(from) - slack <= x && x <= frame.x(to) + slack);
    return among([...view.dues, ...view.releases], 5)
      ?? among(view.bars, 0)
      ?? among(view.changeovers, 1)
      ?? among(view.bars, 2)
      ?? among([...view.downtime, ...view.waits, ...view.overdue, ...view.closures], 0);
  }
}
