// What is chosen, and the controls that change it.
const state = { row: shop.picked, view: "machine", followed: null, worker: workers[0] };
const follow = (followed) => followed === state.followed || update({ followed });
const choose = (row) => update({ row: Math.min(Math.max(row, 0), shop.front.length - 1) });
const gantt = new Gantt($("gantt"), follow);
const hasFront = shop.front.length > 1;
let updates = 0;

async function unpacked(row) {
  const bytes = Uint8Array.from(atob(packedSchedules[row]), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function openList(worker) {
  await update({ view: "worker", worker });
  $("work-list-section").scrollIntoView({ block: "nearest" });
}

async function update(changes) {
  const { row, view, followed, worker } = Object.assign(state, changes), mine = ++updates;
  document.body.ariaBusy = "true";
  const schedule = await unpacked(row);
  if (mine !== updates) return;
  schedule.crews = crewsOf(schedule);
  $("schedule").value = row;
  $("chosen").textContent = described(row);
  for (const name in VIEWS) $(`by-${name}`).ariaPressed = String(name === view);
  $("summary").replaceChildren(...schedule.sentences.map((sentence) => element("li", sentence)));
  showOrders(schedule, followed, follow);
  showLoads(schedule, openList);
  showOutsideWork(schedule, followed, follow);
  $("work-list-section").hidden = view !== "worker" || !workers.length;
  if (!$("work-list-section").hidden) showWorkList(schedule, worker, followed, follow);
  await Promise.all([gantt.show(schedule, view, followed), hasFront && showFront($("front"), row, choose)]);
  if (mine === updates) document.body.ariaBusy = "false";
}

function setPrinting(isPrinting) {
  if (!isPrinting) document.body.classList.remove("only-list");
  gantt.isPrinting = isPrinting;
  gantt.draw();
}

$("front-figure").hidden = !hasFront;
$("schedule").append(...shop.front.map((_, row) => new Option(described(row), row)));
$("schedule").onchange = (event) => choose(+event.target.value);
$("previous").onclick = () => choose(state.row - 1);
$("next").onclick = () => choose(state.row + 1);
for (const view in VIEWS) $(`by-${view}`).onclick = () => update({ view });
$("by-worker").hidden = !shop.resources.length;
$("worker").append(...workers.map((worker) => new Option(shop.resources[worker], worker)));
$("worker").onchange = (event) => update({ worker: +event.target.value });
$("print-list").onclick = () => {
  document.body.classList.add("only-list");
  print();
};
$("zoom-in").onclick = () => gantt.zoom(2);
$("zoom-out").onclick = () => gantt.zoom(0.5);
$("zoom-all").onclick = () => gantt.zoomTo(null);
$("print").onclick = () => print();
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("resize", () => gantt.isPrinting || update({}));
update({});
