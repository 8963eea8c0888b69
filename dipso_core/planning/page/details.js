// The box that says what is under the pointer or the cursor.
function hideDetails() {
  $("tip").hidden = true;
}

function showDetails(schedule, item, x, y) {
  const tip = $("tip");
  tip.hidden = !item;
  if (!item) return;
  const lines = item.title ? aboutMark(item) : aboutOperation(schedule, item.operation);
  tip.replaceChildren(...lines.filter(Boolean).map((line) => element("div", line)));
  const isLow = y + tip.offsetHeight + 20 > innerHeight;
  tip.style.left = `${Math.max(0, Math.min(x + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, isLow ? y - tip.offsetHeight - 30 : y + 16)}px`;
}

function aboutMark({ title, from, to }) {
  return [title, from < to && period(from, to)];
}

function aboutOperation(schedule, operation) {
  const job = shop.jobOf[operation];
  const order = shop.orderOf[job];
  const { customer, description, note } = shop.about;
  const family = ownFamilyOf(operation);
  const held = ({ resource, isSetUp, end }) =>
    `with ${shop.resources[resource]}${isSetUp ? ` until ${moment(end)}` : ""}`;
  return [
    `${shop.jobs[job]}, operation ${stepOf(operation)}`,
    joined([productOf(job), description[job], shop.depth[job] && `part of ${partOf(job)}`]),
    customer[order] && `for ${customer[order]}`,
    `${hours(schedule.time[operation])} on ${shop.machines[schedule.machine[operation]]}`,
    period(schedule.start[operation], schedule.end[operation]),
    ...schedule.crews[operation].map(held),
    family && `family ${family}`,
    shop.waits[operation] && `then waits for ${length(shop.waits[operation])}`,
    shop.release[job] > 0 && `released ${moment(shop.release[job])}`,
    shop.notBefore[operation] && `not before ${moment(shop.notBefore[operation])}`,
    aboutDueDate(schedule, job),
    ...aboutChange(schedule, operation),
    ...[note[job], shop.steps.note[operation]].map((text) => text && `Note: ${text}`),
  ];
}

function aboutDueDate({ lateBy }, job) {
  const order = shop.orderOf[job];
  if (shop.due[order] === null) return "";
  const outcome = lateBy[order] ? `late by ${length(lateBy[order])}` : "on time";
  const due = `due ${shop.dueInWords[order]}: ${outcome}`;
  return order === job ? due : `${shop.jobs[order]} is ${due}`;
}

function aboutChange(schedule, operation) {
  if (finished.has(operation)) return ["Finished"];
  if (underWay.has(operation)) return ["Under way"];
  if (added.has(operation)) return ["New in this plan"];
  const oldStart = shop.old.start[operation];
  if (oldStart === undefined) return [];
  const shift = schedule.start[operation] - oldStart;
  const oldCrew = shop.old.crew[operation] ?? [];
  const crew = schedule.crews[operation].map(({ resource }) => resource);
  const hasLostSome = oldCrew.some((one) => !crew.includes(one));
  const direction = shift > 0 ? "later" : "earlier";
  return [
    schedule.moved.has(operation)
      ? `Moved: was on ${oldMachineOf(operation)} from ${moment(oldStart)}`
      : shift && `Keeps its turn, but starts ${length(Math.abs(shift))} ${direction}`,
    hasLostSome && `was with ${oldCrew.map((one) => shop.resources[one]).join(", ")}`,
  ];
}

function oldMachineOf(operation) {
  return shop.machines[shop.old.machine[operation]] ?? "a machine that is gone";
}
