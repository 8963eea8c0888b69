// Times and names as text. Dates are wall-clock times, so they are counted in UTC whatever the reader's time zone.
const $ = (id) => document.getElementById(id);
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const hasDates = shop.startMs !== null;
const dateOf = (time) => new Date(Math.round(shop.startMs + time * shop.unitSeconds * 1000));
const number = new Intl.NumberFormat("en", { maximumFractionDigits: 3 }).format;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const hours = (time) => length(time, "h");
const orderOf = (operation) => shop.orderOf[shop.jobOf[operation]];
const partOf = (job) => shop.goesInto[job].map((whole) => shop.jobs[whole]).join(", ");
const orders = shop.outline.filter((job) => !shop.depth[job]);
const ownMachines = [...shop.machines.keys()].filter((machine) => !shop.unlimited.includes(machine));
const workers = [...shop.resources.keys()].filter((resource) => !shop.isTool[resource]);
const tools = [...shop.resources.keys()].filter((resource) => shop.isTool[resource]);

function moment(time) {
  if (!hasDates) return number(time);
  const date = dateOf(time);
  return `${WEEKDAYS[date.getUTCDay()]} ${date.toISOString().slice(0, 16).replace("T", " ")}`;
}

// A due date at midnight is the end of the day before.
function deadline(time) {
  return hasDates && dateOf(time) % 864e5 === 0 ? moment(time - 1 / shop.unitSeconds).replace("23:59", "24:00") : moment(time);
}

function length(time, largest = "d") {
  if (!shop.unit) return number(time);
  let seconds = Math.round(time * shop.unitSeconds);
  const parts = [];
  for (const [name, size] of [["d", 86400], ["h", 3600], ["min", 60], ["s", 1]].slice(largest === "d" ? 0 : 1)) {
    if (seconds >= size) parts.push(`${Math.floor(seconds / size)} ${name}`);
    seconds %= size;
  }
  return parts.slice(0, 3).join(" ") || "0";
}

// Plotly reads tags and entities in its labels.
function forPlotly(name, longest = 28) {
  const letters = [...name];
  const short = letters.length > longest ? `${letters.slice(0, 13).join("")}…${letters.slice(-13).join("")}` : name;
  return short.replace(/[&<>]/g, (letter) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[letter]);
}

function element(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text ?? "", className: className ?? "" });
}

function described(row) {
  const values = shop.objectives.map((name, k) => `${name} ${number(shop.front[row][k])}`).join(", ");
  return `Schedule ${row + 1}: ${values}${shop.notes[row] ? ` (${shop.notes[row]})` : ""}`;
}
