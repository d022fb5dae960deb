// The calculator. Every prevalence comes from generated code; what people type is only ever set as text.

const { incidence, prevalenceAfter } = globalThis.hbvsym;
const NAMES = Object.keys(FIELDS);
const element = (id) => document.getElementById(id);
const presets = [...document.querySelectorAll("#calculator .presets button")];

const carrierRisk = (age) => (age < AGES.infant ? AGES.infantRisk : Math.exp(-AGES.scale * age ** AGES.power));

// The carriers at the start and after each round, and the shares of everyone who are newly infected and stay so.
function course({ p, r, rounds, age }, n) {
  const prevalences = [p];
  // Summed by round, since the difference of two close prevalences would lose digits.
  let [immune, infected, lasting] = [0, 0, 0];
  for (let round = 0; round < rounds; round++) {
    const before = prevalences[round];
    const chance = age ? carrierRisk(age[round % age.length]) : 1;
    const newly = Math.max(AGES.infected(incidence(n, before, r), before, immune), 0);
    prevalences.push(age ? Math.min(AGES.carriers_after(before, chance, newly), 1) : prevalenceAfter(n, before, r));
    [immune, infected, lasting] = [AGES.immune_after(immune, chance, newly), infected + newly, lasting + chance * newly];
  }
  return { prevalences, infected, lasting };
}

// The least n that `reaches`, by bisection: prevalence never falls as groups grow, while ages do not fall.
function leastSize(reaches, between) {
  let [low, high] = [1, LARGEST_GROUP];
  for (let middle = between(low, high); low < middle && middle < high; middle = between(low, high)) {
    [low, high] = reaches(middle) ? [low, middle] : [middle, high];
  }
  return high;
}

function sizeSentence(inputs) {
  const { rounds, target } = inputs;
  const after = (n) => course(inputs, n).prevalences.at(-1);
  const goal = `${percent(target, 12)} in ${counted(rounds, "round", "rounds")}`;
  const reaches = (n) => after(n) >= target;
  if (reaches(1)) return `No sharing is needed: the prevalence is at or above ${percent(target, 12)} from the start.`;
  if (!reaches(LARGEST_GROUP)) {
    const ceiling = percent(after(LARGEST_GROUP));
    return `No group size reaches ${goal}: a billion people on one needle would give ${ceiling}.`;
  }
  const average = leastSize(reaches, (low, high) => (low + high) / 2);
  const whole = leastSize(reaches, (low, high) => Math.floor((low + high) / 2));
  return `To reach ${goal} takes groups of ${figure(whole, 12)}, or ${figure(average)} on average.`;
}

function showResults(inputs) {
  const { p, n, r, rounds, age, target } = inputs;
  const { prevalences, infected, lasting } = course(inputs, n);
  const [before, after] = [percent(p), percent(prevalences.at(-1))];
  const change = infected === 0 ? `stays at ${before}` : `rises from ${before} to ${after}`;
  element("result").textContent =
    `With ${counted(n, "person", "people")} per needle for ${counted(rounds, "round", "rounds")}, ` +
    `${age ? "the prevalence of carriers" : "prevalence"} ${change}.`;
  element("per-100k").textContent =
    `That is ${figure(1e5 * infected)} new infections per 100,000 people` +
    (rounds > 1 && infected > 0 ? `, ${figure(1e5 * incidence(n, p, r))} of them in the first round.` : ".");
  element("lasting").textContent =
    age && infected > 0
      ? `Of those infections, ${figure(1e5 * lasting)} last; ${figure(1e5 * (infected - lasting))} clear and leave immunity.`
      : "";
  element("size-needed").textContent = target === undefined ? "" : sizeSentence(inputs);
  drawChart(element("chart"), prevalences, target);
}

function withdrawResults() {
  element("result").textContent = "Correct the marked value to see the result.";
  for (const id of ["per-100k", "lasting", "size-needed", "chart"]) element(id).replaceChildren();
  element("chart").setAttribute("aria-label", "No chart");
}

// Read one box, explain a bad value beside it, and bring its slider along.
function check(name) {
  const [field, box, slider] = [FIELDS[name], element(name), element(`${name}-slider`)];
  const { value, problem = "" } =
    name === "age" ? readAges(box.value, read(FIELDS.rounds, element("rounds").value).value) : read(field, box.value);
  element(`${name}-error`).textContent = problem;
  box.setAttribute("aria-invalid", problem !== "");
  if (!problem) {
    const [first] = [value].flat();
    slider.value = nearestStop(field, first);
    slider.setAttribute("aria-valuetext", first === null ? "no age" : field.percent ? percent(first) : figure(first));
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
