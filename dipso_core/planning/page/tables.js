// Tables that can be sorted by any column.
//
// A column has a `heading` and a `value` for each item, by which it is sorted. It may say how a
// value is `shown`, as text or as a node, and give its cells a `kind`. A column with no values is
// left out.
const sorting = {};
const shownInFull = new Set();
const MAX_LISTED = 200; // rows at first, since a longer table is slow to lay out

const isBlank = (value) => value === undefined || value === null || value === "";

// `order` is a heading and a sign. However the items are sorted, those for which `isLast` holds
// come last, and `expand` gives the rows that each brings with it. `onChoose` is called for a row
// that is clicked, or whose first cell is pressed.
function fillTable(table, options) {
  const { items, order, expand = (item) => item, isLast = () => false, isInFull } = options;
  const most = isInFull || shownInFull.has(table) ? Infinity : MAX_LISTED;
  const all = items.flatMap(expand);
  const columns = options.columns.filter(({ value }) => !all.every((one) => isBlank(value(one))));
  const [heading, sign] = sorting[table.id] ?? order;
  const key = columns.find((column) => column.heading === heading)?.value ?? (() => 0);
  const inOrder = (a, b) => isLast(a) - isLast(b) || sign * compare(key(a), key(b));
  const rows = [...items].sort(inOrder).flatMap(expand);
  const focused = [...table.querySelectorAll("button")].indexOf(document.activeElement);

  table.refill = (changes) => fillTable(table, { ...options, ...changes });
  table.replaceChildren();
  const header = table.createTHead().insertRow();
  header.append(...columns.map((column) => headerCell(table, column, heading, sign)));
  const body = table.createTBody();
  for (const item of rows.slice(0, most)) fillRow(body.insertRow(), item, columns, options);
  if (rows.length > most) {
    const cell = Object.assign(table.createTFoot().insertRow().insertCell(), { colSpan: 3 });
    const showAll = cell.appendChild(element("button", `Show all ${number(rows.length)}`));
    showAll.onclick = () => {
      shownInFull.add(table);
      table.refill();
    };
  }
  table.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
}

function compare(a, b) {
  if (isBlank(a) || isBlank(b)) return isBlank(a) - isBlank(b);
  return typeof a === "string" ? a.localeCompare(b, undefined, { numeric: true }) : a - b;
}

function headerCell(table, { heading, kind }, sortedBy, sign) {
  const cell = element("th", "", kind);
  if (!heading) return cell;
  if (heading === sortedBy) cell.ariaSort = sign > 0 ? "ascending" : "descending";
  cell.appendChild(element("button", heading)).onclick = () => {
    sorting[table.id] = [heading, heading === sortedBy ? -sign : 1];
    table.refill();
  };
  return cell;
}

function fillRow(line, item, columns, { decorate, onChoose }) {
  for (const { value, shown = String, kind } of columns) {
    const content = isBlank(value(item)) ? "" : shown(value(item), item);
    const cell = line.appendChild(element("td", "", kind));
    const isButton = onChoose && cell === line.firstChild;
    (isButton ? cell.appendChild(element("button")) : cell).append(content);
  }
  if (onChoose) {
    line.className = "choosable";
    line.onclick = () => onChoose(item);
  }
  decorate?.(line, item);
}
