// Lists whose items each have an operation: a worker's work, outside work, and what has moved.
const jobOfItem = ({ operation }) => shop.jobOf[operation];
const isAhead = ({ operation }) => !finished.has(operation);
const momentColumn = (heading, value) => ({ heading, value, shown: moment, kind: "moment" });
const STEP_COLUMN = { heading: "Operation", value: ({ operation }) => stepOf(operation) };

function machineColumn(heading, schedule) {
  return { heading, value: ({ operation }) => shop.machines[schedule.machine[operation]] };
}

function whatColumns() {
  const { name, customer } = jobColumns(jobOfItem);
  const what = (job) => joined([productOf(job), shop.about.description[job]]);
  return [
    name,
    { heading: "What", value: (item) => what(jobOfItem(item)) },
    customer,
    STEP_COLUMN,
    { heading: "Family", value: ({ operation }) => ownFamilyOf(operation) },
  ];
}

function isNewTo(resource, operation) {
  return !underWay.has(operation) && shop.old.crew[operation]?.includes(resource) === false;
}

function remarkColumns(schedule) {
  const status = ({ operation, resource, isSetUp }) => joined([
    isSetUp && "set-up only",
    resource !== undefined && isNewTo(resource, operation) && "taken over",
    underWay.has(operation) && "under way",
    schedule.moved.has(operation) && "moved",
    added.has(operation) && "new",
    schedule.lateBy[orderOf(operation)] && "late",
  ]);
  const notes = (item) => [shop.about.note[jobOfItem(item)], shop.steps.note[item.operation]];
  return [
    { heading: "Remarks", value: status },
    { heading: "Note", value: (item) => joined(notes(item), "; ") },
  ];
}

function fillList(table, columns, items, followed, onFollow) {
  const options = following(({ operation }) => orderOf(operation), followed, onFollow);
  const firstMoment = columns.find(({ kind }) => kind === "moment");
  fillTable(table, { columns, items, order: [firstMoment.heading, 1], ...options });
}

function showWorkList(schedule, worker, followed, onFollow) {
  const others = (areTools) => ({ operation }) => schedule.crews[operation]
    .filter(({ resource }) => resource !== worker && shop.isTool[resource] === areTools)
    .map(({ resource }) => shop.resources[resource])
    .join(", ");
  const columns = [
    momentColumn("From", ({ operation }) => schedule.start[operation]),
    {
      ...momentColumn("Until", ({ end }) => end),
      shown: (end, { operation }) => endOfPeriod(schedule.start[operation], end),
    },
    machineColumn("Machine", schedule),
    ...whatColumns(),
    { heading: "Work", value: ({ work }) => work, shown: hours, kind: "number" },
    { heading: "With", value: others(false) },
    { heading: "Tool", value: others(true) },
    ...remarkColumns(schedule),
  ];
  const isToDo = (hold) => isAhead(hold) && (shop.now === null || hold.end >= shop.now);
  const holds = schedule.crews.flat().filter((hold) => hold.resource === worker && isToDo(hold));
  $("worker").value = worker;
  $("whose").textContent = ` of ${shop.resources[worker]}`;
  $("no-work").hidden = holds.length > 0;
  fillList($("work-list"), columns, holds, followed, onFollow);
}

function showOutsideWork(schedule, followed, onFollow) {
  const columns = [
    momentColumn("Send", ({ operation }) => schedule.start[operation]),
    momentColumn("Back", ({ operation }) => schedule.end[operation]),
    machineColumn("To", schedule),
    ...whatColumns(),
    ...remarkColumns(schedule),
  ];
  const isOutside = ({ operation }) => shop.unlimited.includes(schedule.machine[operation]);
  const items = shop.jobOf.map((_, operation) => ({ operation })).filter(isOutside).filter(isAhead);
  $("outside").closest("section").hidden = !items.length;
  fillList($("outside"), columns, items, followed, onFollow);
}

// By operation, the one whose turn on the machine comes before its own.
function turnsBefore({ machine, start }) {
  const last = [];
  const before = [];
  for (const operation of [...start.keys()].sort((a, b) => start[a] - start[b])) {
    before[operation] = last[machine[operation]];
    if (!shop.unlimited.includes(machine[operation])) last[machine[operation]] = operation;
  }
  return before;
}

function showMoves(schedule, followed, onFollow) {
  const { name, product } = jobColumns(jobOfItem);
  const before = turnsBefore(schedule);
  const columns = [
    name,
    product,
    STEP_COLUMN,
    machineColumn("Now on", schedule),
    momentColumn("Starts", ({ operation }) => schedule.start[operation]),
    { heading: "After", value: ({ operation }) => shop.jobs[shop.jobOf[before[operation]]] },
    { heading: "Was on", value: ({ operation }) => oldMachineOf(operation) },
    momentColumn("Was to start", ({ operation }) => shop.old.start[operation]),
  ];
  const items = [...schedule.moved].map((operation) => ({ operation }));
  $("moves").closest("section").hidden = !items.length;
  fillList($("moves"), columns, items, followed, onFollow);
}
