// The Gantt chart on paper. It is cut into sheets, so that its bars have room for their labels.
const SHEET = { width: 960, height: 590, rows: 20, rowHeight: 44 }; // fits both A4 and Letter
const LABEL_WIDTH = 9; // of an upright label
const LABELLED_SHARE = 0.9; // of the operations
const MAX_SHEETS = 12;

function drawSheets(node, gantt) {
  const { schedule, view, scale, followed } = gantt;
  const count = view.names.length;
  const groups = Math.ceil(count / SHEET.rows);
  const rowsASheet = Math.ceil(count / groups);
  const rowHeight = Math.min(SHEET.rowHeight, Math.floor(SHEET.height / rowsASheet));
  const frameOf = (places, rows) =>
    new Frame({ view, scale, places, rows, width: SHEET.width, rowHeight });

  const whole = frameOf(gantt.places, [0, count]);
  const strips = Math.max(1, Math.min(stripsNeeded(whole, view), Math.floor(MAX_SHEETS / groups)));
  node.replaceChildren();
  for (const places of cutInto(strips, whole)) {
    for (let first = 0; first < count; first += rowsASheet) {
      const frame = frameOf(places, [first, Math.min(count, first + rowsASheet)]);
      if (!frame.shown(view.bars).length) continue;
      const { ruler, body } = new Chart(schedule, view, followed, frame);
      const key = $("key").cloneNode(true);
      key.removeAttribute("id");
      showKey(key, [body]);
      key.prepend(element("strong", `${document.title}, schedule ${schedule.row + 1}`));
      node.appendChild(element("figure")).append(key, ruler, body);
    }
  }
}

// An operation is labelled if its widest bar is.
function stripsNeeded(frame, view) {
  const widest = new Map();
  for (const { operation, from, to } of frame.shown(view.bars)) {
    const width = (frame.scale.place(to) - frame.scale.place(from)) * frame.pixelsAPlace;
    if (width) widest.set(operation, Math.max(width, widest.get(operation) ?? 0));
  }
  const widths = [...widest.values()].sort((a, b) => b - a);
  return Math.ceil(LABEL_WIDTH / (widths[Math.floor(LABELLED_SHARE * widths.length)] ?? Infinity));
}

// Ranges of about one length. A cut is made at a midnight if one is near.
function cutInto(count, { places: [first, last], scale }) {
  const span = (last - first) / count;
  const cuts = Array.from({ length: count - 1 }, (_, k) => {
    const place = first + (k + 1) * span;
    if (!hasDates) return place;
    const day = Math.floor(dateOf(scale.time(place)) / DAY_MS);
    const midnights = [day, day + 1].map((one) => scale.place(timeOf(one * DAY_MS)));
    const [nearest] = midnights.sort((a, b) => Math.abs(a - place) - Math.abs(b - place));
    return Math.abs(nearest - place) < span / 4 ? nearest : place;
  });
  return [first, ...cuts].map((from, k) => [from, cuts[k] ?? last]);
}
