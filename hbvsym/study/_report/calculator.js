// The calculator. Every prevalence comes from the exported module; what people type is only ever set as text.

const { incidence, prevalenceAfter } = globalThis.hbvsym;
const NAMES = Object.keys(FIELDS);
const element = (id) => document.getElementById(id);
const presets = [...document.querySelectorAll("#calculator .presets button")];

// The least n that `reaches`, by bisection: prevalence never falls as groups grow.
function leastSize(reaches, between) {
  let [low, high] = [1, LARGEST_GROUP];
  for (let middle = between(low, high); low < middle && middle < high; middle = between(low, high)) {
    [low, high] = reaches(middle) ? [low, middle] : [middle, high];
  }
  return high;
}

function sizeSentence({ p, r, rounds, target }) {
  const goal = `${percent(target, 12)} in ${counted(rounds, "round", "rounds")}`;
  const reaches = (n) => prevalenceAfter(n, p, r, rounds) >= target;
  if (reaches(1)) return `No sharing is needed: the prevalence is at or above ${percent(target, 12)} from the start.`;
  if (!reaches(LARGEST_GROUP)) {
    const ceiling = percent(prevalenceAfter(LARGEST_GROUP, p, r, rounds));
    return `No group size reaches ${goal}: a billion people on one needle would give ${ceiling}.`;
  }
  const average = leastSize(reaches, (low, high) => (low + high) / 2);
  const whole = leastSize(reaches, (low, high) => Math.floor((low + high) / 2));
  return `To reach ${goal} takes groups of ${figure(whole, 12)}, or ${figure(average)} on average.`;
}

function showResults({ p, n, r, rounds, target }) {
  const prevalences = countFrom(0, rounds).map((round) => prevalenceAfter(n, p, r, round));
  // Summed by round, since the difference of two close prevalences would lose digits.
  const infected = prevalences.slice(0, -1).reduce((sum, before) => sum + incidence(n, before, r), 0);
  const [before, after] = [percent(p), percent(prevalences.at(-1))];
  const change = infected === 0 ? `stays at ${before}` : `rises from ${before} to ${after}`;
  element("result").textContent =
    `With ${counted(n, "person", "people")} per needle for ${counted(rounds, "round", "rounds")}, ` +
    `prevalence ${change}.`;
  element("per-100k").textContent =
    `That is ${figure(1e5 * infected)} new infections per 100,000 people` +
    (rounds > 1 && infected > 0 ? `, ${figure(1e5 * incidence(n, p, r))} of them in the first round.` : ".");
  element("size-needed").textContent = target === undefined ? "" : sizeSentence({ p, r, rounds, target });
  drawChart(element("chart"), prevalences, target);
}

function withdrawResults() {
  element("result").textContent = "Correct the marked value to see the result.";
  for (const id of ["per-100k", "size-needed", "chart"]) element(id).replaceChildren();
  element("chart").setAttribute("aria-label", "No chart");
}

// Read one box, explain a bad value beside it, and bring its slider along.
function check(name) {
  const [field, box, slider] = [FIELDS[name], element(name), element(`${name}-slider`)];
  const { value, problem = "" } = read(field, box.value);
  element(`${name}-error`).textContent = problem;
  box.setAttribute("aria-invalid", problem !== "");
  if (!problem) {
    slider.value = nearestStop(field, value);
    slider.setAttribute("aria-valuetext", field.percent ? percent(value) : figure(value));
  }
  return value;
}

function update() {
  const inputs = Object.fromEntries(NAMES.map((name) => [name, check(name)]));
  if (NAMES.every((name) => name === "target" || inputs[name] !== undefined)) showResults(inputs);
  else withdrawResults();
  for (const button of presets) {
    const boxes = JSON.parse(button.dataset.boxes);
    button.setAttribute("aria-pressed", NAMES.every((name) => element(name).value === boxes[name]));
  }
}

function keepInAddress() {
  const address = new URL(location.href);
  for (const name of NAMES) address.searchParams.set(name, element(name).value.trim());
  try {
    history.replaceState(null, "", address);
  } catch (error) {
    // Browsers refuse this in a sandboxed frame, or when a slider asks too often; the next change catches up.
    if (error.name !== "SecurityError") throw error;
  }
}

function fill(boxes) {
  for (const name of NAMES) element(name).value = boxes[name] ?? element(name).value;
  update();
}

function enter(boxes) {
  fill(boxes);
  keepInAddress();
}

for (const name of NAMES) {
  const slider = element(`${name}-slider`);
  slider.max = FIELDS[name].stops.length - 1;
  slider.addEventListener("input", () => enter({ [name]: FIELDS[name].stops[slider.value] }));
  slider.addEventListener("change", keepInAddress);
  element(name).addEventListener("input", () => {
    update();
    keepInAddress();
  });
}
for (const button of presets) button.addEventListener("click", () => enter(JSON.parse(button.dataset.boxes)));
addEventListener("resize", update);
fill(Object.fromEntries(new URLSearchParams(location.search)));
