// What is chosen, and the controls that change it.
const state = {
  row: shop.picked,
  view: "machine",
  followed: null,
  worker: workers[0],
  allLate: false,
};
const gantt = new Gantt($("gantt"));
const hasFront = shop.front.length > 1;
let schedule;

function show(changes) {
  const { view, followed, worker, allLate } = Object.assign(state, changes);
  for (const name in VIEWS) $(`by-${name}`).ariaPressed = String(name === view);
  showLateOrders(schedule, followed, follow, allLate);
  gantt.show(schedule, view, followed);
  showFollowed(schedule, followed);
  showMoves(schedule, followed, follow);
  showOrders(schedule, followed, follow);
  showLoads(schedule, openList);
  showOutsideWork(schedule, followed, follow);
  $("work-list-section").hidden = view !== "worker" || !workers.length;
  if (!$("work-list-section").hidden) showWorkList(schedule, worker, followed, follow);
}

async function choose(wanted) {
  const row = Math.min(Math.max(wanted, 0), shop.front.length - 1);
  state.row = row;
  document.body.ariaBusy = "true";
  const chosen = await unpacked(row);
  if (row !== state.row) return;
  schedule = chosen;
  $("schedule").value = row;
  for (const line of document.querySelectorAll(".chosen")) line.textContent = described(row);
  $("handed-out").textContent = handedOut(row);
  $("summary").replaceChildren(...schedule.sentences.map((sentence) => element("li", sentence)));
  show({});
  if (hasFront) await showFront($("front"), row, choose);
  if (row === state.row) document.body.ariaBusy = "false";
}

function handedOut(row) {
  if (row === shop.picked) return "plan.xlsx has the work lists of this schedule.";
  const remedy = `To hand out this one, give dipso pick the number ${row + 1}.`;
  return `plan.xlsx has schedule ${shop.picked + 1}. ${remedy}`;
}

// The chart stays where it is on the screen, although the list above it may grow.
function followInChart(followed) {
  const top = () => $("gantt").getBoundingClientRect().top;
  const before = top();
  follow(followed);
  scrollBy(0, top() - before);
}

function follow(followed) {
  if (followed !== state.followed) show({ followed });
}

function openList(worker) {
  show({ view: "worker", worker });
  $("work-list-section").scrollIntoView({ block: "nearest" });
}

// Paper has no buttons for more, so it gets all that there is.
function beforePrinting() {
  showLateOrders(schedule, state.followed, follow, true);
  for (const table of document.querySelectorAll("table")) table.refill?.({ isInFull: true });
  drawSheets($("sheets"), gantt);
}

function afterPrinting() {
  document.body.classList.remove("only-list");
  $("sheets").replaceChildren();
  show({});
}

$("front-section").hidden = !hasFront;
$("schedule").append(...shop.front.map((_, row) => new Option(described(row), row)));
$("schedule").onchange = (event) => choose(+event.target.value);
$("previous").onclick = () => choose(state.row - 1);
$("next").onclick = () => choose(state.row + 1);
$("all-late").onclick = () => show({ allLate: !state.allLate });

for (const view in VIEWS) $(`by-${view}`).onclick = () => show({ view });
$("by-worker").hidden = !shop.resources.length;
$("fold").onclick = () => gantt.fold(!gantt.isFolding);
$("earlier").onclick = () => gantt.pan(-0.5);
$("later").onclick = () => gantt.pan(0.5);
$("zoom-in").onclick = () => gantt.zoom(2);
$("zoom-out").onclick = () => gantt.zoom(0.5);
$("zoom-all").onclick = () => gantt.showAll();
listenToPointer(gantt, followInChart);
listenToKeys(gantt, followInChart);

$("worker").append(...workers.map((worker) => new Option(shop.resources[worker], worker)));
$("worker").onchange = (event) => show({ worker: +event.target.value });
$("print").onclick = () => print();
$("print-list").onclick = () => {
  document.body.classList.add("only-list");
  print();
};
addEventListener("beforeprint", beforePrinting);
addEventListener("afterprint", afterPrinting);
addEventListener("resize", () => {
  if (!schedule) return;
  gantt.draw();
  if ($("front").clientWidth) showFront($("front"), state.row, choose);
});
choose(shop.picked);
