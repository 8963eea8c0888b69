// Arithmetic on lists of periods. A period is [from, to].

// The times at which at least so many of the periods overlap, in order.
function overlaps(periods, least = 1) {
  const edges = periods.flatMap(([from, to]) => [[from, 1], [to, -1]]);
  edges.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  const found = [];
  let depth = 0;
  let since;
  for (const [time, step] of edges) {
    depth += step;
    if (step > 0 && depth === least) since = time;
    if (step < 0 && depth === least - 1 && since < time) found.push([since, time]);
  }
  return found;
}

// The place of the first item that passes a test, which all later ones pass too.
function firstPassing(items, test) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

// Those of the sorted periods that reach into the time between `from` and `to`.
function touching(periods, from, to) {
  const first = firstPassing(periods, (period) => period[1] > from);
  return periods.slice(first, firstPassing(periods, (period) => period[0] >= to));
}

// What sorted gaps leave of a period.
function without([from, to], gaps) {
  const parts = [];
  for (const [since, until] of touching(gaps, from, to)) {
    if (since > from) parts.push([from, since]);
    from = until;
  }
  return from < to ? [...parts, [from, to]] : parts;
}
