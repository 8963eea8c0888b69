// Making elements, and fitting text into a chart. Users' text is only ever set as text.
const $ = (id) => document.getElementById(id);
const PEN = document.createElement("canvas").getContext("2d");
PEN.font = "100px system-ui, sans-serif";
const textWidths = new Map();

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function svg(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const name in attributes) node.setAttribute(name, attributes[name]);
  node.textContent = text;
  return node;
}

function widthOf(text, size) {
  if (!textWidths.has(text)) textWidths.set(text, PEN.measureText(text).width / 100);
  return size * textWidths.get(text);
}

// A long name is cut in the middle, as such names tend to differ at their ends.
function shortened(name, size, room) {
  const letters = [...name];
  let kept = Math.min(letters.length >> 1, 40);
  while (widthOf(name, size) > room && kept > 1) {
    kept--;
    name = `${letters.slice(0, kept).join("")}…${letters.slice(-kept).join("")}`;
  }
  return name;
}

// The first of the names that fits a box, level or else upright, at a size that can be read.
function fitted(names, width, height) {
  for (const name of names) {
    for (const [along, across, isUpright] of [[width, height, false], [height, width, true]]) {
      const size = Math.min(11, (along - 2) / widthOf(name, 1), across);
      if (size >= (isUpright ? 7 : 8)) return { name, size: Math.floor(2 * size) / 2, isUpright };
    }
  }
  return null;
}
