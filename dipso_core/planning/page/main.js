// What is chosen, and the controls that change it.
const state = { row: shop.picked, byOrder: false, followed: null };
const follow = (followed) => followed === state.followed || update({ followed });
const choose = (row) => update({ row: Math.min(Math.max(row, 0), shop.front.length - 1) });
const gantt = new Gantt($("gantt"), follow);
const hasFront = shop.front.length > 1;
let updates = 0;

async function unpacked(row) {
  const bytes = Uint8Array.from(atob(packedSchedules[row]), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function update(changes) {
  const { row, byOrder, followed } = Object.assign(state, changes), mine = ++updates;
  document.body.ariaBusy = "true";
  const schedule = await unpacked(row);
  if (mine !== updates) return;
  $("schedule").value = row;
  $("chosen").textContent = described(row);
  $("by-order").ariaPressed = String(byOrder);
  $("by-machine").ariaPressed = String(!byOrder);
  $("summary").replaceChildren(...schedule.sentences.map((sentence) => element("li", sentence)));
  showOrders(schedule, followed, follow);
  showLoad(schedule);
  await Promise.all([gantt.show(schedule, byOrder, followed), hasFront && showFront($("front"), row, choose)]);
  if (mine === updates) document.body.ariaBusy = "false";
}

function setPrinting(isPrinting) {
  gantt.isPrinting = isPrinting;
  gantt.draw();
}

$("front-figure").hidden = !hasFront;
$("schedule").append(...shop.front.map((_, row) => new Option(described(row), row)));
$("schedule").onchange = (event) => choose(+event.target.value);
$("previous").onclick = () => choose(state.row - 1);
$("next").onclick = () => choose(state.row + 1);
$("by-machine").onclick = () => update({ byOrder: false });
$("by-order").onclick = () => update({ byOrder: true });
$("zoom-in").onclick = () => gantt.zoom(2);
$("zoom-out").onclick = () => gantt.zoom(0.5);
$("zoom-all").onclick = () => gantt.zoomTo(null);
$("print").onclick = () => print();
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
addEventListener("resize", () => gantt.isPrinting || update({}));
update({});
