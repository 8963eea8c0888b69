// The late orders with their reasons, and where the time of any one order goes.
const LATE_AT_FIRST = 5;
const PLACES = [...shop.machines, ...shop.resources];
const UNWORDED = "Pick this schedule, and plan.xlsx gives the reason in words.";

function showLateOrders(schedule, followed, onFollow, showsAll) {
  const { late } = schedule.reasons;
  const shown = showsAll ? late : late.slice(0, LATE_AT_FIRST);
  const hadFocus = $("late").contains(document.activeElement);
  const entry = (job) => {
    const node = element("li", "", job === followed ? "choosable followed" : "choosable");
    node.append(...aboutOrder(schedule, job, job === followed));
    node.onclick = () => onFollow(job === followed ? null : job);
    return node;
  };
  $("late-section").hidden = !late.length;
  $("late").replaceChildren(...shown.map(entry));
  $("all-late").hidden = late.length <= LATE_AT_FIRST;
  $("all-late").textContent = showsAll ? "Show fewer" : `Show all ${number(late.length)}`;
  const parts = partsOf(schedule, ...shown).map(([part, words]) => swatch(part, words));
  $("parts-key").replaceChildren(...parts);
  if (hadFocus) $("late").querySelector(".followed button")?.focus({ preventScroll: true });
}

function showFollowed(schedule, followed) {
  $("followed").hidden = followed === null;
  if (followed !== null) $("followed").replaceChildren(...aboutOrder(schedule, followed, true));
}

function aboutOrder(schedule, job, isInFull) {
  const { late, why } = schedule.reasons;
  const { customer, description, note } = shop.about;
  const lateBy = schedule.lateBy[job];
  const title = element("p", "", "title");
  title.append(
    element("button", shop.jobs[job]),
    element("strong", lateBy ? `${length(lateBy)} late` : "", "alarm"),
    element("span", joined([productOf(job), description[job], customer[job]])),
  );
  const dates = [
    shop.dueInWords[job] && `due ${shop.dueInWords[job]}`,
    finishedInWords(schedule, job) ?? `complete ${moment(schedule.completion[job])}`,
  ];
  const line = element("div", "", "dates");
  line.append(element("span", capitalised(joined(dates))), partsBar(schedule, job));
  const sentence = lateBy ? (why[late.indexOf(job)] ?? UNWORDED) : "";
  const nodes = [title, element("p", sentence), line];
  if (!isInFull) return nodes;
  const remark = element("p", note[job] && `Note: ${note[job]}`);
  return [...nodes, partsInFull(schedule, job), ...queuesOf(schedule, job), remark];
}

// The parts, each with its words, that any of these jobs has.
function partsOf({ reasons }, ...jobs) {
  return shop.partsInWords.filter(([part]) => jobs.some((job) => reasons.parts[part]?.[job]));
}

function partsBar(schedule, job) {
  const bar = element("span", "", "parts");
  const parts = partsOf(schedule, job);
  const timeOfPart = (part) => schedule.reasons.parts[part][job];
  const longest = largest(parts.map(([part]) => timeOfPart(part)));
  for (const [part, words] of parts) {
    const piece = bar.appendChild(element("i", "", `part-${part}`));
    piece.style.flexGrow = timeOfPart(part) / longest;
    piece.title = `${words}: ${hours(timeOfPart(part))}`;
  }
  return bar;
}

function swatch(part, text) {
  const node = element("span");
  node.append(element("i", "", `part-${part}`), text);
  return node;
}

function partsInFull(schedule, job) {
  const node = element("p", "", "key");
  for (const [part, words] of partsOf(schedule, job)) {
    node.append(swatch(part, `${words} ${hours(schedule.reasons.parts[part][job])}`));
  }
  return node;
}

function queuesOf({ reasons }, job) {
  const named = (order) => (order === job ? "its own work" : shop.jobs[order]);
  return (reasons.queues[job] ?? []).map(([place, time, ahead]) => {
    const text = `${hours(time)} for ${PLACES[place]}, behind ${joined(ahead.map(named))}`;
    return element("p", `Queues ${text}`, "queue");
  });
}
