// What the Gantt chart shows by machine, by worker and by order: its rows, and what stands in them.
// A minor row has a grey name, and a divider is a line above a row. Each item has a row and a
// period, and one that is no bar has a `title` for those who point at it.
const VIEWS = { machine: byMachine, worker: byWorker, order: byOrder };
const ORDER_COLOURS = new Map(orders.map((order, k) => [order, k]));
const SHARED_PREFIX = sharedPrefix(orders.map((order) => shop.jobs[order]));
const BARE_VIEW = {
  changeovers: [],
  closures: [],
  downtime: [],
  waits: [],
  waitLevel: 0.44, // in rows from the middle. A machine does other work during a wait.
  releases: [],
  dues: [],
  overdue: [],
  dividers: [],
  isMinor: () => false,
  isLate: () => false,
  colourOf: (operation) => ORDER_COLOURS.get(orderOf(operation)),
};

// The "W-" of W-101 and W-102, which a short bar can do without.
function sharedPrefix(names) {
  const prefix = names[0].match(/^\D*[-_ ](?=\d)/)?.[0] ?? "";
  return names.every((name) => name.startsWith(prefix)) ? prefix : "";
}

// Where a part's own name does not fit, its order's may.
function jobLabels(operation) {
  const order = shop.jobs[orderOf(operation)];
  return [shop.jobs[shop.jobOf[operation]], order, order.slice(SHARED_PREFIX.length)];
}

// "Weld bay 2" may shrink to "Weld 2" and to "We2".
function machineLabels(name) {
  const [, words, count] = name.match(/^(.*?)(\d*)$/s);
  const cut = (length) => [...words].slice(0, length).join("").trim();
  return [name, joined([cut(5), count], " "), cut(2) + count];
}

function closuresIn(row, closed, title) {
  return closed.map(([from, to]) => ({ row, from, to, title }));
}

function downtimeIn(row, downtime, title) {
  const titled = (reason) => joined([title, reason], ": ");
  return downtime.map(([from, to, reason]) => ({ row, from, to, reason, title: titled(reason) }));
}

function waitsOf(schedule, rowOf) {
  const waits = Object.entries(shop.waits).filter(([key]) => !undated.has(Number(key)));
  return waits.map(([key, wait]) => {
    const operation = Number(key);
    const from = schedule.end[operation];
    const job = shop.jobs[shop.jobOf[operation]];
    const title = `${job} waits for ${length(wait)} after operation ${stepOf(operation)}`;
    return { operation, row: rowOf(operation), from, to: from + wait, title };
  });
}

// Unlimited machines come last, with a row for each of the operations that they run at once.
function byMachine(schedule) {
  const lanes = shop.machines.map(() => 1);
  schedule.lane.forEach((lane, operation) => {
    const machine = schedule.machine[operation];
    lanes[machine] = Math.max(lanes[machine], lane + 1);
  });
  const rows = [...ownMachines, ...shop.unlimited].flatMap((one) => Array(lanes[one]).fill(one));
  const names = rows.map((machine) => shop.machines[machine]);
  const firstRow = shop.machines.map((_, machine) => rows.indexOf(machine));
  const rowOf = (operation) =>
    firstRow[schedule.machine[operation]] + (schedule.lane[operation] ?? 0);
  const titled = (changeover) => {
    const { operation, time } = changeover;
    const family = shop.steps.family[operation];
    const purpose = `${family ? `to ${family}, ` : ""}for ${shop.jobs[shop.jobOf[operation]]}`;
    const title = `Changeover of ${hours(time)} ${purpose}`;
    return { ...changeover, row: rowOf(operation), title };
  };
  const closed = (row) => `${names[row]} is closed`;
  return {
    ...BARE_VIEW,
    names,
    isMinor: (row) => row !== firstRow[rows[row]],
    dividers: shop.unlimited.map((machine) => firstRow[machine]),
    bars: schedule.start.flatMap((_, operation) => barsOf(schedule, operation, rowOf(operation))),
    changeovers: changeoversOf(schedule).map(titled),
    closures: rows.flatMap((one, row) => closuresIn(row, shop.closed[one], closed(row))),
    downtime: rows.flatMap((one, row) => downtimeIn(row, shop.downtime[one], closed(row))),
    waits: waitsOf(schedule, rowOf),
    labelsOf: jobLabels,
  };
}

// The tools follow the workers. A bar ends when its worker or tool is free again.
function byWorker(schedule) {
  const rows = [...workers, ...tools];
  const rowOf = new Map(rows.map((resource, row) => [resource, row]));
  const names = rows.map((resource) => shop.resources[resource]);
  const away = (row) => `${names[row]} is away`;
  const barsOfHold = ({ operation, resource, end }) =>
    barsOf(schedule, operation, rowOf.get(resource), end);
  return {
    ...BARE_VIEW,
    names,
    isMinor: (row) => shop.isTool[rows[row]],
    dividers: workers.length && tools.length ? [workers.length] : [],
    bars: schedule.crews.flat().flatMap(barsOfHold),
    closures: rows.flatMap((one, row) => closuresIn(row, shop.away[one], away(row))),
    downtime: rows.flatMap((one, row) => downtimeIn(row, shop.absences[one], away(row))),
    labelsOf: (operation) => {
      const machine = shop.machines[schedule.machine[operation]];
      const labels = jobLabels(operation);
      return [`${machine}: ${labels[0]}`, `${machine}: ${labels[1]}`, ...labels];
    },
  };
}

// Each order is followed by its parts.
function byOrder(schedule) {
  const rows = shop.outline;
  const rowOfJob = new Map(rows.map((job, row) => [job, row]));
  const rowOf = (operation) => rowOfJob.get(shop.jobOf[operation]);
  const mark = (job, time, words) => {
    const title = `${shop.jobs[job]} ${words}`;
    return { row: rowOfJob.get(job), from: time, to: time, title };
  };
  const release = (job) =>
    mark(job, shop.release[job], `is released ${moment(shop.release[job])}`);
  const due = (job) => mark(job, shop.due[job], `is due ${shop.dueInWords[job]}`);
  const overdue = (job) => ({
    ...mark(job, shop.due[job], `is late by ${length(schedule.lateBy[job])}`),
    to: schedule.completion[job],
  });
  const earliestStart = ([operation, time]) => {
    const words = `may not start operation ${stepOf(operation)} before ${moment(time)}`;
    return mark(shop.jobOf[operation], time, words);
  };
  return {
    ...BARE_VIEW,
    names: rows.map((job) => (schedule.lateBy[job] ? "! " : "") + shop.jobs[job]),
    isMinor: (row) => shop.depth[rows[row]] > 0,
    isLate: (row) => schedule.lateBy[rows[row]] > 0,
    dividers: orders.length < rows.length ? orders.map((order) => rowOfJob.get(order)) : [],
    bars: shop.jobOf.flatMap((_, operation) => barsOf(schedule, operation, rowOf(operation))),
    waits: waitsOf(schedule, rowOf),
    releases: [
      ...rows.filter((job) => shop.release[job] > 0).map(release),
      ...Object.entries(shop.notBefore).map(earliestStart),
    ],
    dues: rows.filter((job) => shop.due[job] !== null).map(due),
    overdue: rows.filter((job) => schedule.lateBy[job]).map(overdue),
    colourOf: (operation) => schedule.machine[operation],
    waitLevel: 0,
    labelsOf: (operation) => machineLabels(shop.machines[schedule.machine[operation]]),
  };
}
