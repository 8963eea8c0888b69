// The tables of orders and of loads. A column is [heading, its value for a row, that value as text, a class].
const MAX_INDENT = 6;
const sorting = {};

// `expand` gives the rows that an item brings with it, however the items are sorted.
function fillTable(table, columns, items, firstOrder, decorate, expand = (item) => item) {
  const [heading, sign] = sorting[table.id] ?? firstOrder;
  const key = columns.find((column) => column[0] === heading)?.[1] ?? (() => 0);
  const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b, undefined, { numeric: true }) : a < b ? -1 : +(a > b));
  const rows = [...items].sort((a, b) => sign * compare(key(a) ?? Infinity, key(b) ?? Infinity)).flatMap(expand);
  table.replaceChildren();
  const header = table.createTHead().insertRow(), body = table.createTBody();
  for (const [name, , , className] of columns) {
    const cell = header.appendChild(element("th", "", className));
    if (!name) continue;
    cell.appendChild(element("button", name + (name === heading ? (sign > 0 ? " ▲" : " ▼") : ""))).onclick = () => {
      sorting[table.id] = [name, name === heading ? -sign : 1];
      fillTable(table, columns, items, firstOrder, decorate, expand);
    };
  }
  for (const row of rows) {
    const line = body.appendChild(element("tr"));
    for (const [, value, shown = String, className] of columns) {
      line.appendChild(element("td", "", className)).append(value(row) === null ? "" : shown(value(row)));
    }
    decorate(line, row);
  }
}

function showOrders(schedule, followed, onFollow) {
  const hasDue = shop.due.some((due) => due !== null);
  const columns = [
    [capitalised(shop.noun), (job) => shop.jobs[job]],
    shop.products && ["Product", (job) => shop.products[job][0]],
    shop.products && ["Quantity", (job) => shop.products[job][1], number, "number"],
    ["Completion", (job) => schedule.completion[job], moment, "number"],
    hasDue && ["Due", (job) => shop.due[job], deadline, "number"],
    hasDue && ["Lateness", (job) => (shop.depth[job] ? null : schedule.lateBy[job]), (late) => (late ? `! ${length(late)} late` : "on time"), "number"],
  ];
  const withParts = new Map(orders.map((order) => [order, []]));
  for (const job of shop.outline) withParts.get(shop.orderOf[job]).push(job);
  const decorate = (line, job) => {
    const order = shop.orderOf[job];
    line.classList.toggle("marked", schedule.lateBy[job] > 0);
    line.classList.toggle("followed", order === followed);
    line.onclick = () => onFollow(order === followed ? null : order);
    if (job === order) return;
    line.classList.add("part");
    line.title = `Part of ${partOf(job)}`;
    line.cells[0].style.paddingLeft = `${Math.min(shop.depth[job], MAX_INDENT)}em`;
  };
  const firstOrder = hasDue ? ["Lateness", -1] : ["", 1];
  fillTable($("orders"), columns.filter(Boolean), orders, firstOrder, decorate, (order) => withParts.get(order));
}

// The schedule lists the loads of the machines, and then those of the resources.
function showLoads(schedule, onWorker) {
  const first = shop.machines.length, places = (resources) => resources.map((resource) => first + resource);
  showLoad($("load"), "Machine", ownMachines, schedule);
  showLoad($("worker-load"), "Worker", places(workers), schedule, (place) => onWorker(place - first));
  showLoad($("tool-load"), "Tool", places(tools), schedule);
}

function showLoad(table, heading, places, { work, changeovers, utilisation, bottleneck }, onClick) {
  const names = [...shop.machines, ...shop.resources];
  const meter = (place) => {
    const node = element("div", "", "meter"), scale = (100 * utilisation[place]) / (work[place] + changeovers[place] || 1);
    node.appendChild(element("span", "", "work")).style.width = `${scale * work[place]}%`;
    node.appendChild(element("span", "", "changeover")).style.width = `${scale * changeovers[place]}%`;
    return node;
  };
  const columns = [
    [heading, (place) => names[place] + (place === bottleneck ? " (bottleneck)" : "")],
    ["Work", (place) => work[place], hours, "number"],
    places.some((place) => changeovers[place]) && ["Changeovers", (place) => changeovers[place] || null, hours, "number"],
    ["Busy", (place) => utilisation[place], (share) => `${Math.round(100 * share)}%`, "number"],
    ["", (place) => place, meter],
  ];
  table.closest("section").hidden = !places.length;
  fillTable(table, columns.filter(Boolean), places, ["Busy", -1], (line, place) => {
    line.classList.toggle("marked", place === bottleneck);
    if (onClick) line.onclick = () => onClick(place);
  });
}
