// What the Gantt chart shows by machine, by worker and by order: its rows, and what stands in them.
// A minor row has a grey name, and a divider is a line above a row.
const VIEWS = { machine: byMachine, worker: byWorker, order: byOrder };
const BARE_VIEW = { changeovers: [], closures: [], dues: [], isMinor: () => false, dividers: [] };
const ORDER_COLOURS = new Map(orders.map((order, k) => [order, k]));

// By operation, the workers and tools that it holds.
function crewsOf(schedule) {
  const crews = schedule.start.map(() => []);
  schedule.holdOperation.forEach((operation, k) => {
    const resource = schedule.holdResource[k], end = schedule.holdEnd[k];
    const isSetUp = end < schedule.end[operation];
    crews[operation].push({ operation, resource, end, isSetUp, work: schedule.holdWork[k] });
  });
  return crews;
}

// The stretches of an interval that lie between these closures.
function openParts(closures, from, to) {
  const parts = [];
  for (const [since, until] of closures) {
    if (since >= to) break;
    if (until > from && since > from) parts.push([from, since]);
    from = Math.max(from, Math.min(until, to));
  }
  return from < to || !parts.length ? [...parts, [from, to]] : parts;
}

// A bar for each stretch in which work on the operation goes on.
function barsOf(schedule, operation, row, end = schedule.end[operation]) {
  const pauses = schedule.pauses[operation] ?? shop.closed[schedule.machine[operation]];
  const parts = openParts(pauses, schedule.start[operation], end);
  return parts.map(([from, to]) => ({ operation, row, from, to }));
}

function marked(schedule, job) {
  return (schedule.lateBy[shop.orderOf[job]] ? "! " : "") + shop.jobs[job];
}

// Where a part's own name does not fit, its order's may.
function jobLabels(schedule, operation) {
  return [shop.jobOf[operation], orderOf(operation)].map((job) => marked(schedule, job));
}

// Unlimited machines come last, with a row for each of the operations that they run at once.
function byMachine(schedule) {
  const lanes = shop.machines.map(() => 1);
  schedule.lane.forEach((lane, operation) => {
    const machine = schedule.machine[operation];
    lanes[machine] = Math.max(lanes[machine], lane + 1);
  });
  const rows = [...ownMachines, ...shop.unlimited].flatMap((machine) => Array(lanes[machine]).fill(machine));
  const firstRow = shop.machines.map((_, machine) => rows.indexOf(machine));
  const rowOf = (operation) => firstRow[schedule.machine[operation]] + (schedule.lane[operation] ?? 0);
  const changeoversOf = (operation, k) => {
    const closures = shop.closed[schedule.machine[operation]], changeover = schedule.changeover[k];
    const parts = openParts(closures, schedule.changeoverStart[k], schedule.start[operation]);
    return parts.map(([from, to]) => ({ operation, row: rowOf(operation), from, to, changeover }));
  };
  const closuresOf = (machine, row) => {
    const closure = `${shop.machines[machine]} is closed`;
    return shop.closed[machine].map(([from, to]) => ({ row, from, to, closure }));
  };
  return {
    ...BARE_VIEW,
    names: rows.map((machine) => shop.machines[machine]),
    isMinor: (row) => row !== firstRow[rows[row]],
    dividers: shop.unlimited.map((machine) => firstRow[machine]),
    bars: schedule.start.flatMap((_, operation) => barsOf(schedule, operation, rowOf(operation))),
    changeovers: schedule.afterChangeover.flatMap(changeoversOf),
    closures: rows.flatMap(closuresOf),
    colourOf: (operation) => ORDER_COLOURS.get(orderOf(operation)),
    labelsOf: (operation) => jobLabels(schedule, operation),
  };
}

// The tools follow the workers. A bar ends when its worker or tool is free again.
function byWorker(schedule) {
  const rows = [...workers, ...tools], rowOf = new Map(rows.map((resource, row) => [resource, row]));
  const closuresOf = (resource, row) => {
    const closure = `${shop.resources[resource]} is away`;
    return shop.away[resource].map(([from, to]) => ({ row, from, to, closure }));
  };
  const barsOfHold = ({ operation, resource, end }) => barsOf(schedule, operation, rowOf.get(resource), end);
  return {
    ...BARE_VIEW,
    names: rows.map((resource) => shop.resources[resource]),
    isMinor: (row) => shop.isTool[rows[row]],
    dividers: workers.length && tools.length ? [workers.length] : [],
    bars: schedule.crews.flat().flatMap(barsOfHold),
    closures: rows.flatMap(closuresOf),
    colourOf: (operation) => ORDER_COLOURS.get(orderOf(operation)),
    labelsOf: (operation) => {
      const machine = shop.machines[schedule.machine[operation]];
      return [...jobLabels(schedule, operation).map((job) => `${machine}: ${job}`), machine];
    },
  };
}

// Each order is followed by its parts.
function byOrder(schedule) {
  const rows = shop.outline, rowOf = new Map(rows.map((job, row) => [job, row]));
  return {
    ...BARE_VIEW,
    names: rows.map((job) => (shop.depth[job] ? shop.jobs[job] : marked(schedule, job))),
    isMinor: (row) => shop.depth[rows[row]] > 0,
    dividers: orders.length < rows.length ? orders.map((order) => rowOf.get(order)) : [],
    bars: shop.jobOf.flatMap((job, operation) => barsOf(schedule, operation, rowOf.get(job))),
    dues: rows.flatMap((job, row) => (shop.due[job] === null ? [] : { row, from: shop.due[job], to: shop.due[job] })),
    colourOf: (operation) => schedule.machine[operation],
    labelsOf: (operation) => [shop.machines[schedule.machine[operation]]],
  };
}
