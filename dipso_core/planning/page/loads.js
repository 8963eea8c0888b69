// The tables of loads. A schedule lists those of the machines, and then those of the resources.
function showLoads(schedule, onWorker) {
  const first = shop.machines.length;
  const places = (resources) => resources.map((resource) => first + resource);
  const onChoose = (place) => onWorker(place - first);
  showLoad($("load"), "Machine", ownMachines, schedule);
  showLoad($("worker-load"), "Worker", places(workers), schedule, onChoose);
  showLoad($("tool-load"), "Tool", places(tools), schedule);
}

function showLoad(table, heading, places, schedule, onChoose) {
  const { work, changeovers, utilisation, bottleneck } = schedule;
  const name = (place) => PLACES[place] + (place === bottleneck ? " (bottleneck)" : "");
  const time = (title, value) => ({ heading: title, value, shown: hours, kind: "number" });
  const percent = (share) => `${Math.round(100 * share)}%`;
  table.closest("section").hidden = !places.length;
  fillTable(table, {
    columns: [
      { heading, value: name },
      time("Work", (place) => work[place]),
      time("Changeovers", (place) => changeovers[place] || null),
      { heading: "Busy", value: (place) => utilisation[place], shown: percent, kind: "number" },
      { value: (place) => place, shown: (place) => meter(schedule, place) },
    ],
    items: places,
    order: ["Busy", -1],
    onChoose,
    decorate: (line, place) => line.classList.toggle("marked", place === bottleneck),
  });
}

function meter({ work, changeovers, utilisation }, place) {
  const node = element("div", "", "meter");
  const scale = (100 * utilisation[place]) / (work[place] + changeovers[place] || 1);
  for (const [part, time] of [["work", work[place]], ["changeover", changeovers[place]]]) {
    node.appendChild(element("i", "", `part-${part}`)).style.width = `${scale * time}%`;
  }
  return node;
}
