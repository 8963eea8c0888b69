// The part of a view that one chart shows, and where its times and rows stand in pixels.
class Frame {
  // `places` is the range on the scale, and `rows` the first row and the one after the last.
  constructor({ view, scale, places, rows, width, rowHeight }) {
    Object.assign(this, { scale, places, rows, width, rowHeight });
    const longestName = largest(view.names.map((name) => widthOf(name, 12)));
    this.left = Math.ceil(Math.min(longestName + 14, width / 4, 220));
    this.right = width - 2;
    this.height = (rows[1] - rows[0]) * rowHeight;
    this.pixelsAPlace = (this.right - this.left) / (places[1] - places[0]);
    this.from = scale.time(places[0]);
    this.to = scale.time(places[1]);
  }

  // A time that is out of view stands at the edge.
  x(time) {
    const x = this.left + (this.scale.place(time) - this.places[0]) * this.pixelsAPlace;
    return Math.round(10 * Math.min(Math.max(x, this.left), this.right)) / 10;
  }

  // The middle of a row.
  y(row) {
    return (row - this.rows[0] + 0.5) * this.rowHeight;
  }

  placeAt(x) {
    return this.places[0] + (x - this.left) / this.pixelsAPlace;
  }

  rowAt(y) {
    return this.rows[0] + Math.floor(y / this.rowHeight);
  }

  hasTime(time) {
    return time !== null && this.from <= time && time <= this.to;
  }

  shown(items) {
    const [first, stop] = this.rows;
    const isInRows = ({ row }) => first <= row && row < stop;
    const isInTime = ({ from, to }) =>
      from < to ? to > this.from && from < this.to : this.hasTime(from);
    return items.filter((item) => isInRows(item) && isInTime(item));
  }

  // An item's box as a path, between two heights that count in rows from the middle of its own.
  box({ row, from, to }, top, bottom) {
    const left = this.x(from);
    const right = Math.max(this.x(to), left + 1);
    const y = (offset) => (this.y(row) + offset * this.rowHeight).toFixed(1);
    return `M${left} ${y(top)}H${right}V${y(bottom)}H${left}z`;
  }

  // A path over all rows, between two pixels.
  band(left, right) {
    return `M${left} 0H${right}V${this.height}H${left}z`;
  }

  line({ row, from, to }, offset) {
    return `M${this.x(from)} ${this.y(row) + offset * this.rowHeight}H${this.x(to)}`;
  }
}
