// A worker's work list, and the list of outside work. Each item of a list has an operation.
function whatColumns() {
  const jobOf = ({ operation }) => shop.jobOf[operation];
  return [
    [capitalised(shop.noun), (item) => shop.jobs[jobOf(item)]],
    shop.products && ["Product", (item) => shop.products[jobOf(item)][0]],
    shop.products && ["Quantity", (item) => shop.products[jobOf(item)][1], number, "number"],
    ["Operation", ({ operation }) => shop.operations[operation]],
  ].filter(Boolean);
}

function fillList(table, columns, items, schedule, followed, onFollow) {
  const late = ["Status", ({ operation }) => (schedule.lateBy[orderOf(operation)] ? "! late" : "")];
  const filled = [...columns, late].filter(([, value]) => items.some((item) => value(item) !== ""));
  fillTable(table, filled, items, [columns[0][0], 1], (line, { operation }) => {
    const order = orderOf(operation);
    line.classList.toggle("followed", order === followed);
    line.onclick = () => onFollow(order === followed ? null : order);
  });
}

function showWorkList(schedule, worker, followed, onFollow) {
  const others = (areTools) => ({ operation }) => schedule.crews[operation]
    .filter(({ resource }) => resource !== worker && shop.isTool[resource] === areTools)
    .map(({ resource }) => shop.resources[resource])
    .join(", ");
  const columns = [
    ["From", ({ operation }) => schedule.start[operation], moment, "moment"],
    ["Until", ({ end }) => end, moment, "moment"],
    ["Machine", ({ operation }) => shop.machines[schedule.machine[operation]]],
    ...whatColumns(),
    ["Work", ({ work }) => work, hours, "number"],
    ["Attends", ({ isSetUp }) => (isSetUp ? "set-up only" : "")],
    ["With", others(false)],
    ["Tool", others(true)],
  ];
  const holds = schedule.crews.flat().filter(({ resource }) => resource === worker);
  $("worker").value = worker;
  $("whose").textContent = ` of ${shop.resources[worker]}`;
  $("no-work").hidden = holds.length > 0;
  fillList($("work-list"), columns, holds, schedule, followed, onFollow);
}

function showOutsideWork(schedule, followed, onFollow) {
  const columns = [
    ["Send", ({ operation }) => schedule.start[operation], moment, "moment"],
    ["Back", ({ operation }) => schedule.end[operation], moment, "moment"],
    ["To", ({ operation }) => shop.machines[schedule.machine[operation]]],
    ...whatColumns(),
  ];
  const items = schedule.machine.flatMap((machine, operation) => (shop.unlimited.includes(machine) ? { operation } : []));
  $("outside").closest("section").hidden = !items.length;
  fillList($("outside"), columns, items, schedule, followed, onFollow);
}
