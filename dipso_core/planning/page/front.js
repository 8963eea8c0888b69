// The front, drawn by Plotly. Of three objectives, the third is shown by both shade and size.

// An objective's values as they are plotted, and the settings of its axis.
function axisOf(k) {
  const { title, measures } = OBJECTIVES[shop.objectives[k]];
  const values = shop.front.map((point) => point[k]);
  const titled = (text) => ({ title: { text, font: { size: 12 } }, zeroline: false });
  if (measures === "date") return { values, settings: { ...titled(title), ...dateTicks(values) } };
  if (measures && shop.unit) {
    const units = [["hours", HOUR], ["minutes", MINUTE], ["seconds", MINUTE / 60]];
    if (measures === "clock time") units.unshift(["days", DAY]);
    const [unit, size] = units.find(([, one]) => largest(values) >= 2 * one) ?? units.at(-1);
    return { values: values.map((value) => value / size), settings: titled(`${title} (${unit})`) };
  }
  // Over a short range, Plotly would put ticks at halves of a job.
  const isShort = largest(values) - smallest(values) < 6 && values.every(Number.isInteger);
  return { values, settings: { ...titled(title), ...(isShort && { dtick: 1 }) } };
}

// Each tick is at a time that some schedule has, so that no day's name stands at its midnight.
function dateTicks(times) {
  const least = (largest(times) - smallest(times)) / 4;
  const tickvals = [];
  for (const time of [...times].sort((a, b) => a - b)) {
    if (!tickvals.length || time - tickvals.at(-1) > least) tickvals.push(time);
  }
  const named = ({ weekday, day, month, clock }) => `${weekday} ${day} ${month}<br>${clock}`;
  return { tickvals, ticktext: tickvals.map(partsOfDate).map(named) };
}

function markersOf(third) {
  const base = shop.front.length > 60 ? 6 : 10;
  const plain = { color: "#1F3A5F", opacity: 1, line: { color: "#333", width: 0.7 } };
  if (!third) return { ...plain, size: shop.front.map(() => base) };
  const { values, settings } = third;
  const least = smallest(values);
  const span = largest(values) - least || 1;
  return {
    ...plain,
    size: values.map((value) => base * (1 + (0.8 * (value - least)) / span)),
    color: values,
    colorscale: "Cividis",
    colorbar: { ...settings, title: { ...settings.title, side: "right" }, thickness: 10 },
  };
}

// With moves and one other objective, steps show the best that each number of moves can buy.
function stepsOf(x, y) {
  const rows = [...x.keys()].sort((a, b) => x[a] - x[b]);
  const line = { shape: "hv", color: "#9AA7B8", width: 1.5 };
  return { x: rows.map((row) => x[row]), y: rows.map((row) => y[row]), mode: "lines", line };
}

let plotlyLoaded;

// It is large, so it is unpacked only once the rest of the page stands.
function loadPlotly() {
  const run = (script) => document.head.append(element("script", script));
  plotlyLoaded ??= unpackedText($("plotly")).then(run);
  return plotlyLoaded;
}

async function showFront(node, chosen, onChoose) {
  await loadPlotly();
  const [x, y, third] = AXES.map(axisOf);
  const marker = markersOf(third);
  const text = shop.front.map((_, row) =>
    joined([`<b>Schedule ${row + 1}</b>`, ...phrasesOf(row), noteOn(row)], "<br>"),
  );
  const ring = { symbol: "circle-open", size: marker.size[chosen] + 11, color: "#000" };
  const traces = [
    ...(isChoiceOfMoves && !third ? [stepsOf(x.values, y.values)] : []),
    { x: x.values, y: y.values, text, hoverinfo: "text", marker },
    { x: [x.values[chosen]], y: [y.values[chosen]], marker: { ...ring, line: { width: 2 } } },
  ].map((trace) => ({ mode: "markers", hoverinfo: "skip", cliponaxis: false, ...trace }));
  const layout = {
    width: node.clientWidth,
    height: 250,
    margin: { l: 50, r: 14, t: 14, b: 42 },
    showlegend: false,
    hovermode: "closest",
    uirevision: "kept",
    font: { family: "system-ui, sans-serif", size: 11 },
    xaxis: { ...x.settings, automargin: true },
    yaxis: { ...y.settings, automargin: true },
  };
  const isNew = !node.on;
  await Plotly.react(node, traces, layout, { displayModeBar: false, showTips: false });
  if (isNew) node.on("plotly_click", ({ points }) => onChoose(points[0].pointIndex));
}
