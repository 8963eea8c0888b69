// The Gantt chart under a mouse or a finger.
const LEAST_DRAG = 5; // in pixels

function listenToPointer(gantt, onFollow) {
  const { node } = gantt;
  let drag = null;

  const click = (event) => {
    const point = gantt.pointOf(event);
    if (point.isOnRuler) return zoomToDay(gantt, point.x);
    const item = gantt.itemAt(point);
    onFollow(item?.operation === undefined ? null : orderOf(item.operation));
    showDetails(gantt.schedule, item, event.clientX, event.clientY);
  };

  node.onpointerdown = (event) => {
    const { x } = gantt.pointOf(event);
    if (event.button || x > gantt.frame.width) return; // that is the scroll bar
    const isPanning = event.shiftKey || event.pointerType === "touch";
    drag = { first: x, last: x, isPanning, hasMoved: false };
    node.setPointerCapture(event.pointerId);
  };
  node.onpointermove = (event) => {
    const point = gantt.pointOf(event);
    const item = drag ? undefined : gantt.itemAt(point);
    showDetails(gantt.schedule, item, event.clientX, event.clientY);
    if (!drag) return;
    drag.hasMoved ||= Math.abs(point.x - drag.first) >= LEAST_DRAG;
    if (!drag.hasMoved) return;
    if (drag.isPanning) panByPixels(gantt, drag.last - point.x);
    else outline(gantt, gantt.frame.band(drag.first, point.x), "band");
    drag.last = point.x;
  };
  node.onpointerup = (event) => {
    if (!drag) return;
    const { first, last, hasMoved, isPanning } = drag;
    drag = null;
    if (!hasMoved) click(event);
    else if (!isPanning) gantt.zoomTo([first, last].map((x) => gantt.frame.placeAt(x)));
  };
  node.onpointercancel = () => (drag = null);
  node.onpointerleave = (event) => event.pointerType === "touch" || hideDetails();
  addEventListener("touchmove", hideDetails);
  node.onwheel = (event) => {
    if (Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
    event.preventDefault();
    panByPixels(gantt, event.deltaX);
  };
}

function panByPixels(gantt, pixels) {
  gantt.pan(pixels / (gantt.frame.right - gantt.frame.left));
}

function zoomToDay(gantt, x) {
  const { frame, chart, scale } = gantt;
  const day = chart.days.find(({ from, to }) => frame.x(from) <= x && x < frame.x(to));
  if (day) gantt.zoomTo([scale.place(day.from), scale.place(day.to)]);
}

// Draws a path over the chart, in place of the last of its kind.
function outline(gantt, path, kind) {
  const { body } = gantt.chart;
  body.querySelector(`.${kind}`)?.remove();
  return body.appendChild(svg("path", { class: kind, d: path }));
}
