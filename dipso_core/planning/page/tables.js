// The tables of orders and of machine loads. A column is [heading, its value for a row, that value as text, a class].
const sorting = {};

function fillTable(table, columns, count, firstOrder, decorate) {
  const [heading, sign] = sorting[table.id] ?? firstOrder;
  const key = columns.find((column) => column[0] === heading)?.[1] ?? ((row) => row);
  const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b, undefined, { numeric: true }) : a < b ? -1 : +(a > b));
  const rows = [...Array(count).keys()].sort((a, b) => sign * compare(key(a) ?? Infinity, key(b) ?? Infinity));
  table.replaceChildren();
  const header = table.createTHead().insertRow(), body = table.createTBody();
  for (const [name, , , className] of columns) {
    const cell = header.appendChild(element("th", "", className));
    if (!name) continue;
    cell.appendChild(element("button", name + (name === heading ? (sign > 0 ? " ▲" : " ▼") : ""))).onclick = () => {
      sorting[table.id] = [name, name === heading ? -sign : 1];
      fillTable(table, columns, count, firstOrder, decorate);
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
    hasDue && ["Lateness", (job) => schedule.lateBy[job], (late) => (late ? `! ${length(late)} late` : "on time"), "number"],
  ];
  fillTable($("orders"), columns.filter(Boolean), shop.jobs.length, hasDue ? ["Lateness", -1] : ["", 1], (line, job) => {
    line.classList.toggle("marked", schedule.lateBy[job] > 0);
    line.classList.toggle("followed", job === followed);
    line.onclick = () => onFollow(job === followed ? null : job);
  });
}

function showLoad({ work, changeovers, utilisation, bottleneck }) {
  const meter = (machine) => {
    const node = element("div", "", "meter"), scale = (100 * utilisation[machine]) / (work[machine] + changeovers[machine] || 1);
    node.appendChild(element("span", "", "work")).style.width = `${scale * work[machine]}%`;
    node.appendChild(element("span", "", "changeover")).style.width = `${scale * changeovers[machine]}%`;
    return node;
  };
  const hours = (time) => length(time, "h");
  const columns = [
    ["Machine", (machine) => shop.machines[machine] + (machine === bottleneck ? " (bottleneck)" : "")],
    ["Work", (machine) => work[machine], hours, "number"],
    changeovers.some(Boolean) && ["Changeovers", (machine) => changeovers[machine] || null, hours, "number"],
    ["Busy", (machine) => utilisation[machine], (share) => `${Math.round(100 * share)}%`, "number"],
    ["", (machine) => machine, meter],
  ];
  fillTable($("load"), columns.filter(Boolean), work.length, ["Busy", -1], (line, machine) => line.classList.toggle("marked", machine === bottleneck));
}
