// The objectives in a planner's words. Each has a `title` for an axis, and a `phrase` for its value
// in a row of the front. One that is a time says what it `measures`.
const isWeighted = (jobs) => jobs.some((job) => shop.weight[job] !== 1);
const LATE_BY_WEIGHT = isWeighted(orders.filter((job) => shop.due[job] !== null));
const FLOW_BY_WEIGHT = isWeighted(orders);
const weighted = (text, isSo) => (isSo ? `${text}, weighted` : text);

const OBJECTIVES = {
  tardiness: {
    title: weighted("Lateness in all", LATE_BY_WEIGHT),
    measures: "clock time",
    phrase: (value, row) => lateOrders(row, roughLength(value)),
  },
  late_jobs: {
    title: weighted(`Late ${shop.noun}s`, LATE_BY_WEIGHT),
    phrase: (value, row) => lateOrders(row, number(value)),
  },
  makespan: {
    title: hasDates ? "All is done on" : "Makespan",
    measures: hasDates ? "date" : "clock time",
    phrase: (value) => (hasDates ? `done ${moment(value)}` : `makespan ${length(value)}`),
  },
  flow_time: {
    title: weighted("Flow time in all", FLOW_BY_WEIGHT),
    measures: "clock time",
    phrase: (value) => `flow time ${roughLength(value)}`,
  },
  changeover: working("Changeovers"),
  total_workload: working("Total workload"),
  max_workload: working("Max workload"),
  cost: { title: "Cost", phrase: (value) => `cost ${number(value)}` },
  moved: {
    title: "Operations moved",
    phrase: (count) => (count ? `move ${plural(count, "operation")}` : "move nothing"),
  },
};

function working(title) {
  return { title, measures: "work", phrase: (value) => `${title.toLowerCase()} ${hours(value)}` };
}

// The orders and days that a planner counts, and the objective itself where weights make it differ.
function lateOrders(row, byWeight) {
  const { late, lateBy } = shop.summaries[row];
  if (!late) return `no ${shop.noun} late`;
  const counted = `${plural(late, shop.noun)} late by ${roughLength(lateBy)}`;
  const inAll = late > 1 ? `${counted} in all` : counted;
  const differs = LATE_BY_WEIGHT && ![number(late), roughLength(lateBy)].includes(byWeight);
  return differs ? `${inAll} (${byWeight} by weight)` : inAll;
}

// The places of the objectives, in the order of the axes. Moves come first, as they are the choice.
const AXES = [...shop.objectives.keys()].sort(
  (a, b) => (shop.objectives[b] === "moved") - (shop.objectives[a] === "moved"),
);
const isChoiceOfMoves = shop.objectives.includes("moved");

function phrasesOf(row) {
  const phrase = (k) => OBJECTIVES[shop.objectives[k]].phrase(shop.front[row][k], row);
  return [...new Set(AXES.map(phrase))];
}

// What sets a row apart, if anything.
function noteOn(row) {
  const note = shop.notes[row].replace("lowest tardiness", "least lateness");
  return hasDates ? note.replace("lowest makespan", "done soonest") : note;
}

function described(row) {
  const note = noteOn(row) && ` (${noteOn(row)})`;
  return `Schedule ${row + 1}${note}: ${phrasesOf(row).join(", ")}`;
}
