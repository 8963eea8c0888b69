// The chart's time axis, on which nights and weekends may be folded to a narrow strip.
// A "place" is a time less all that is folded away before it.

// Shorter breaks, such as lunch or an idle afternoon, are not worth a fold.
const SHORTEST_FOLD = hasDates ? 4 * HOUR : 0;
const FOLDED_SHARE = 0.125; // of the shortest fold, which is the width of each

class Scale {
  constructor(folds) {
    const shortest = SHORTEST_FOLD || smallest(folds.map(([from, to]) => to - from));
    this.folds = folds;
    this.corners = []; // each a time and its place; between them, places rise evenly
    let hidden = 0;
    for (const [from, to] of folds) {
      this.corners.push([from, from - hidden]);
      hidden += to - from - FOLDED_SHARE * shortest;
      this.corners.push([to, to - hidden]);
    }
  }

  place(time) {
    return this.#convert(time, 0, 1);
  }

  time(place) {
    return this.#convert(place, 1, 0);
  }

  isFolded(time) {
    return touching(this.folds, time, time).length > 0;
  }

  #convert(value, given, wanted) {
    const next = firstPassing(this.corners, (corner) => corner[given] > value);
    const before = this.corners[next - 1];
    const after = this.corners[next];
    if (!before) return value;
    const slope = after ? (after[wanted] - before[wanted]) / (after[given] - before[given]) : 1;
    return before[wanted] + slope * (value - before[given]);
  }
}

// A fold is a time in which most of those who work shifts are off, and no machine with shifts runs.
// Other work, such as an oven's, runs across the folds, but never vanishes in one.
function foldsOf(schedule) {
  const ofMachines = shop.closed.map((closed, machine) => offShift(closed, shop.downtime[machine]));
  const calendars = [
    ...ownMachines.map((machine) => ofMachines[machine]),
    ...workers.map((worker) => offShift(shop.away[worker], shop.absences[worker])),
  ].filter((calendar) => calendar.length);
  if (!calendars.length) return [];

  // No calendar is known for the time before the start.
  const mostlyClosed = overlaps(calendars.flat(), Math.floor(calendars.length / 2) + 1);
  const quiet = overlaps([[Math.min(0, smallest(schedule.start)), 0], ...mostlyClosed]);
  const needsRoom = ({ operation, from, to }) => {
    const machine = schedule.machine[operation];
    if (ofMachines[machine].length && !shop.unlimited.includes(machine)) return true;
    const isInside = ([since, until]) => since <= from && to <= until;
    return to > 0 && touching(quiet, from, to).some(isInside);
  };
  const bars = schedule.start.flatMap((_, operation) => barsOf(schedule, operation));
  const work = [...bars, ...changeoversOf(schedule)].filter(needsRoom);
  const busy = overlaps(work.map(({ from, to }) => [from, to]));
  const folds = quiet.flatMap((period) => without(period, busy));
  return folds.filter(([from, to]) => to - from >= SHORTEST_FOLD);
}

// The closed periods less breakdowns and absences.
function offShift(closed, downtime) {
  const gaps = overlaps(downtime);
  return closed.flatMap((period) => without(period, gaps));
}
