// What follows from the data of the shop and of a schedule.
const smallest = (numbers) => numbers.reduce((a, b) => Math.min(a, b), Infinity);
const largest = (numbers) => numbers.reduce((a, b) => Math.max(a, b), -Infinity);
const orderOf = (operation) => shop.orderOf[shop.jobOf[operation]];
const partOf = (job) => shop.goesInto[job].map((whole) => shop.jobs[whole]).join(", ");
const orders = shop.outline.filter((job) => !shop.depth[job]);
const ownMachines = [...shop.machines.keys()].filter((one) => !shop.unlimited.includes(one));
const workers = [...shop.resources.keys()].filter((resource) => !shop.isTool[resource]);
const tools = [...shop.resources.keys()].filter((resource) => shop.isTool[resource]);
const hasDueDates = shop.due.some((due) => due !== null);
const finished = new Set(shop.finished);
const underWay = new Set(shop.underWay);
const undated = new Set(shop.undated); // finished, but nobody has said when
const added = new Set(shop.added); // since the old plan

// As in "20 Bend".
function stepOf(operation) {
  return joined([shop.operations[operation], shop.steps.description[operation]], " ");
}

// As in "120 × Bracket".
function productOf(job) {
  const { quantity, product } = shop.about;
  return joined([quantity[job] && number(quantity[job]), product[job]], " × ");
}

// A family that is just the product says nothing new.
function ownFamilyOf(operation) {
  const family = shop.steps.family[operation];
  return family === shop.about.product[shop.jobOf[operation]] ? undefined : family;
}

// Only for a job whose last operation is finished.
function finishedInWords({ completion }, job) {
  const last = shop.jobOf.lastIndexOf(job);
  if (!finished.has(last)) return undefined;
  return undated.has(last) ? "finished" : `finished ${moment(completion[job])}`;
}

// The text that page.py has packed into an element.
function unpackedText(node) {
  const letters = atob(node.textContent);
  const bytes = new Uint8Array(letters.length).map((_, k) => letters.charCodeAt(k));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).text();
}

async function unpacked(row) {
  const schedule = JSON.parse(await unpackedText(document.querySelectorAll(".packed")[row]));
  return { ...schedule, row, crews: crewsOf(schedule), moved: new Set(schedule.moved) };
}

// By operation, the workers and tools that it holds.
function crewsOf(schedule) {
  const crews = schedule.start.map(() => []);
  schedule.holdOperation.forEach((operation, k) => {
    const resource = schedule.holdResource[k];
    const end = schedule.holdEnd[k];
    const isSetUp = end < schedule.end[operation];
    crews[operation].push({ operation, resource, end, isSetUp, work: schedule.holdWork[k] });
  });
  return crews;
}

// A bar for each stretch in which work on the operation goes on.
function barsOf(schedule, operation, row, end = schedule.end[operation]) {
  if (undated.has(operation)) return [];
  const start = schedule.start[operation];
  const closed = shop.closed[schedule.machine[operation]];
  // Work of the past may have begun or ended in a closure, which was then no pause.
  const isInside = ([from, to]) => start < from && to < end;
  const pauses = schedule.pauses[operation] ?? touching(closed, start, end).filter(isInside);
  // The shifts before time 0 are not known, so a line leads from the start to what is known.
  const isFromBefore = start < 0 && end > 0 && closed.length > 0;
  const parts = without([isFromBefore ? 0 : start, end], pauses);
  if (isFromBefore) parts.unshift([start, start]);
  if (!parts.length) parts.push([start, end]);
  return parts.map(([from, to]) => ({ operation, row, from, to }));
}

// The stretches of all changeovers, each with the operation that needs it and its whole time.
function changeoversOf(schedule) {
  return schedule.afterChangeover.flatMap((operation, k) => {
    const closed = shop.closed[schedule.machine[operation]];
    const parts = without([schedule.changeoverStart[k], schedule.start[operation]], closed);
    return parts.map(([from, to]) => ({ operation, from, to, time: schedule.changeover[k] }));
  });
}
