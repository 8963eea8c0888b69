// The table of all orders, and the columns that other tables share with it.
const MAX_INDENT = 6;

// `jobOf` gives the job of a table's item.
function jobColumns(jobOf = (job) => job) {
  const { product, quantity, description, customer, note } = shop.about;
  const column = (heading, values) => ({ heading, value: (item) => values[jobOf(item)] });
  return {
    name: { ...column(capitalised(shop.noun), shop.jobs), kind: "name" },
    product: column("Product", product),
    quantity: { ...column("Quantity", quantity), shown: number, kind: "number" },
    description: column("Description", description),
    customer: { heading: "Customer", value: (item) => customer[shop.orderOf[jobOf(item)]] },
    note: column("Note", note),
    due: {
      ...column("Due", shop.due),
      shown: (_, item) => shop.dueInWords[jobOf(item)],
      kind: "moment",
    },
  };
}

// The options of a table whose rows follow their orders when they are chosen.
function following(orderOfItem, followed, onFollow) {
  return {
    onChoose: (item) => onFollow(orderOfItem(item) === followed ? null : orderOfItem(item)),
    decorate: (line, item) => line.classList.toggle("followed", orderOfItem(item) === followed),
  };
}

function showOrders(schedule, followed, onFollow) {
  const { name, product, quantity, description, customer, note, due } = jobColumns();
  const completion = {
    heading: "Complete",
    value: (job) => schedule.completion[job],
    shown: (_, job) => finishedInWords(schedule, job) ?? moment(schedule.completion[job]),
    kind: "moment",
  };
  const lateness = {
    heading: "Late by",
    value: (job) => (shop.due[job] === null ? null : schedule.lateBy[job]),
    shown: (time) => (time ? length(time) : "on time"),
    kind: "number",
  };
  const finishedOrders = new Set(orders.filter((order) => finishedInWords(schedule, order)));
  const withParts = new Map(orders.map((order) => [order, []]));
  for (const job of shop.outline) withParts.get(shop.orderOf[job]).push(job);
  const { onChoose, decorate } = following((job) => shop.orderOf[job], followed, onFollow);
  fillTable($("orders"), {
    columns: [name, product, quantity, description, customer, due, completion, lateness, note],
    items: orders,
    order: ["Due", 1],
    isLast: (order) => finishedOrders.has(order),
    expand: (order) => withParts.get(order),
    onChoose,
    decorate: (line, job) => {
      decorate(line, job);
      line.classList.toggle("marked", schedule.lateBy[job] > 0);
      if (shop.depth[job]) markAsPart(line, job);
    },
  });
}

function markAsPart(line, job) {
  line.classList.add("part");
  line.title = `Part of ${partOf(job)}`;
  line.cells[0].style.paddingLeft = `${Math.min(shop.depth[job], MAX_INDENT)}em`;
}
