// The calculator's chart of prevalence by round.

const CHART = { height: 230, left: 62, right: 14, top: 14, bottom: 42 };

// Multiples of 1, 2 or 5 times a power of ten, from 0 to the first at or past `most`.
function ticksTo(most, finest = 0) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = Math.max(finest, power * [1, 2, 5, 10].find((lead) => 5.001 * lead * power >= most));
  return countFrom(0, Math.ceil(most / step - 1e-9)).map((k) => k * step);
}

function drawChart(svg, prevalences, target) {
  const add = (tag, attributes, text = "") => {
    const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
    return shape;
  };
  const rounds = prevalences.length - 1;
  const [right, floor] = [svg.clientWidth - CHART.right, CHART.height - CHART.bottom];
  const levels = ticksTo(Math.min(1, 1.1 * Math.max(prevalences.at(-1), target ?? 0)) || 0.01);
  const x = (round) => CHART.left + ((right - CHART.left) * round) / Math.max(rounds, 1);
  const y = (prevalence) => floor - ((floor - CHART.top) * prevalence) / levels.at(-1);

  svg.replaceChildren();
  svg.setAttribute("height", CHART.height);
  svg.setAttribute("aria-label", `Prevalence by round: ${prevalences.map((p) => percent(p)).join(", ")}`);
  for (const level of levels) {
    add("line", { class: "grid", x1: x(0), x2: right, y1: y(level), y2: y(level) });
    add("text", { class: "level", x: x(0) - 9, y: y(level) + 4 }, `${figure(100 * level)}%`);
  }
  for (const round of ticksTo(Math.max(rounds, 1), 1).filter((tick) => tick <= rounds)) {
    add("text", { x: x(round), y: floor + 19 }, round);
  }
  add("text", { x: (x(0) + right) / 2, y: floor + 37 }, "Prevalence after each round");
  if (target !== undefined) {
    add("line", { class: "target", x1: x(0), x2: right, y1: y(target), y2: y(target) });
    add("text", { class: "target", x: x(0) + 8, y: y(target) - 5 }, `target ${percent(target)}`);
  }
  add("polyline", { points: prevalences.map((p, round) => `${x(round)},${y(p)}`).join(" ") });
  prevalences.forEach((p, round) => {
    const point = add("circle", { cx: x(round), cy: y(p), r: rounds > 30 ? 1.5 : 3.5 });
    point.appendChild(add("title", {}, `Round ${round}: ${percent(p)}`));
  });
}
