// The front. Of three objectives, the third is shown by both shade and size.
async function showFront(node, chosen, onChoose) {
  const column = (k) => shop.front.map((point) => point[k]);
  const [x, y, third] = [0, 1, 2].map(column), hasThird = shop.objectives.length === 3;
  const [least, most] = [Math.min(...third), Math.max(...third)], base = x.length > 60 ? 6 : 10;
  const sizes = third.map((value) => base * (hasThird ? 1 + (0.8 * (value - least)) / (most - least || 1) : 1));
  const title = (k) => ({ text: shop.axes[k].title, font: { size: 12 } });
  // Over a short range, Plotly would put ticks at halves of a job.
  const ticks = (k) => {
    const values = column(k), isShort = Math.max(...values) - Math.min(...values) < 6;
    return shop.axes[k].isCount && isShort && values.every(Number.isInteger) && { dtick: 1 };
  };
  const shade = hasThird && { color: third, colorscale: "Cividis", colorbar: { title: { ...title(2), side: "right" }, thickness: 10, ...ticks(2) } };
  const traces = [
    { x: [x[chosen]], y: [y[chosen]], hoverinfo: "skip", marker: { symbol: "circle-open", size: sizes[chosen] + 11, color: "#000", line: { width: 2 } } },
    { x, y, text: x.map((_, row) => described(row).replace(/[:,] | (?=\()/g, "<br>")), hoverinfo: "text",
      marker: { size: sizes, color: "#1F3A5F", opacity: 1, line: { color: "#333", width: 0.7 }, ...shade } },
  ].map((trace) => ({ mode: "markers", cliponaxis: false, ...trace }));
  const layout = {
    width: node.clientWidth, height: 250, margin: { l: 62, r: 14, t: 14, b: 42 }, showlegend: false, hovermode: "closest", uirevision: "kept",
    font: { family: "system-ui, sans-serif", size: 11 },
    xaxis: { title: title(0), zeroline: false, ...ticks(0) },
    yaxis: { title: title(1), zeroline: false, ...ticks(1) },
  };
  const isNew = !node.on;
  await Plotly.react(node, traces, layout, { displayModeBar: false, showTips: false });
  if (isNew) node.on("plotly_click", ({ points }) => onChoose(points[0].pointIndex));
}
