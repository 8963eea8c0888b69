// The Gantt chart by keyboard. The arrows move a cursor from bar to bar.
function listenToKeys(gantt, onFollow) {
  let cursor;
  const actions = {
    ArrowLeft: () => (cursor = alongRow(gantt, cursor, -1)),
    ArrowRight: () => (cursor = alongRow(gantt, cursor, 1)),
    ArrowUp: () => (cursor = acrossRows(gantt, cursor, -1)),
    ArrowDown: () => (cursor = acrossRows(gantt, cursor, 1)),
    Enter: () => cursor && onFollow(orderOf(cursor.operation)),
    Escape: () => {
      cursor = undefined;
      onFollow(null);
      gantt.draw();
    },
    "+": () => gantt.zoom(2),
    "-": () => gantt.zoom(0.5),
  };
  gantt.node.onkeydown = (event) => {
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!gantt.view.bars.includes(cursor)) cursor = undefined;
    actions[event.key]();
    if (cursor) showCursor(gantt, cursor);
    else hideDetails();
  };
  gantt.node.onblur = hideDetails;
}

function firstBar({ frame, view }) {
  return frame.shown(view.bars).sort((a, b) => a.row - b.row || a.from - b.from)[0];
}

function alongRow(gantt, bar, step) {
  if (!bar) return firstBar(gantt);
  const bars = gantt.view.bars.filter(({ row }) => row === bar.row).sort((a, b) => a.from - b.from);
  return bars[bars.indexOf(bar) + step] ?? bar;
}

// The nearest in time, in the next row that has any.
function acrossRows(gantt, bar, step) {
  if (!bar) return firstBar(gantt);
  const rowsAway = ({ row }) => step * (row - bar.row);
  const timeAway = ({ from }) => Math.abs(from - bar.from);
  const bars = gantt.view.bars.filter((other) => rowsAway(other) > 0);
  return bars.sort((a, b) => rowsAway(a) - rowsAway(b) || timeAway(a) - timeAway(b))[0] ?? bar;
}

function showCursor(gantt, bar) {
  if (!gantt.frame.shown([bar]).length) {
    const [from, to] = gantt.places;
    gantt.moveTo(gantt.scale.place(bar.from), to - from);
  }
  const node = outline(gantt, gantt.frame.box(bar, -0.46, 0.46), "cursor");
  node.scrollIntoView({ block: "nearest" });
  const { left, bottom } = node.getBoundingClientRect();
  showDetails(gantt.schedule, bar, left, bottom);
}
