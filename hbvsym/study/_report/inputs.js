// The calculator's inputs: what each accepts, and where its slider stops.

const MOST_ROUNDS = 100;
const LARGEST_GROUP = 1e9;
const DECIMAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,4}))?\s*(%?)$/i;

const countFrom = (first, last) => Array.from({ length: last - first + 1 }, (_, k) => first + k);

// Round values that rise by about the same ratio, so that one slider serves 0.01% and 50% alike.
const ladder = (lowest, highest) =>
  countFrom(-2, 2)
    .flatMap((power) =>
      [1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9].map((lead) => Number(`${lead}e${power}`)),
    )
    .filter((stop) => stop >= lowest && stop <= highest);

const PERCENTAGE = { percent: true, accepts: (x) => x >= 0 && x <= 1, wanted: "a percentage from 0 to 100" };
const FIELDS = {
  p: { ...PERCENTAGE, stops: [0, ...ladder(0.01, 100)] },
  n: {
    accepts: (x) => x >= 1 && x <= LARGEST_GROUP,
    wanted: "a number of people from 1 to a billion",
    stops: [...countFrom(1, 30), ...ladder(35, 100)],
  },
  r: { ...PERCENTAGE, stops: [0, ...ladder(0.1, 100)] },
  rounds: {
    accepts: (x) => Number.isInteger(x) && x >= 0 && x <= MOST_ROUNDS,
    wanted: `a whole number from 0 to ${MOST_ROUNDS}`,
    stops: countFrom(1, 20),
  },
  age: {
    accepts: (x) => x >= 0 && x <= AGES.oldest,
    wanted: `an age in years from 0 to ${AGES.oldest}`,
    stops: ["", 0, 0.5, ...countFrom(1, 10), 15, 20, 30],
  },
  target: {
    percent: true,
    accepts: (x) => x >= 0 && x < 1,
    wanted: "a percentage from 0 to below 100",
    stops: ladder(0.01, 90),
  },
};

// What a box holds: { value }, with a percentage as a fraction, or { problem }.
function read(field, text) {
  const typed = text.normalize("NFKC").trim();
  const shown = `“${typed.length > 20 ? `${typed.slice(0, 19)}…` : typed}”`;
  const found = DECIMAL.exec(typed);
  if (!typed) return { problem: `Enter ${field.wanted}.` };
  if (/^\d+,\d+\s*%?$/.test(typed)) return { problem: `${shown} has a comma. Write numbers like 0.65 or 1000.` };
  if (!found || (found[3] && !field.percent)) return { problem: `${shown} is not ${field.wanted}.` };
  // Moving the exponent rounds once, so 0.65% is the same number as 0.0065.
  const value = Number(`${found[1]}e${Number(found[2] ?? 0) - (field.percent ? 2 : 0)}`) + 0;
  if (Math.abs(value) < 1e-100 && /[1-9]/.test(found[1])) return { problem: `${shown} is too close to 0.` };
  return field.accepts(value) ? { value } : { problem: `${shown} is not ${field.wanted}.` };
}

// The age at each round, from one age or a list; null, for an empty box, if every infection is to last.
function readAges(text, rounds) {
  const typed = text.normalize("NFKC").trim();
  if (!typed) return { value: null };
  const parts = typed.split(",").map((part) => read(FIELDS.age, part));
  const ages = parts.map((part) => part.value);
  if (ages.includes(undefined)) return parts.find((part) => part.problem);
  if (ages.some((age, k) => age < ages[k - 1])) return { problem: "Give the ages in rising order." };
  if (ages.length === 1 || rounds === undefined || ages.length === rounds) return { value: ages };
  return { problem: `There are ${ages.length} ages for ${counted(rounds, "round", "rounds")}. A comma starts a round.` };
}

function nearestStop(field, value) {
  if (value === null) return 0;
  const gaps = field.stops.map((stop) => (stop === "" ? Infinity : Math.abs(stop - (field.percent ? 100 * value : value))));
  return gaps.indexOf(Math.min(...gaps));
}

// A number for people: so many significant digits, but every digit before the point.
function figure(value, digits = 4) {
  if (value !== 0 && value < 1e-6) return value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  const precision = value >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return value.toLocaleString("en-US", precision);
}

// Only 1 itself is shown as 100%.
function percent(fraction, digits = 4) {
  const shown = figure(100 * fraction, digits);
  return shown === "100" && fraction < 1 ? "almost 100%" : `${shown}%`;
}

const counted = (value, one, many) => `${figure(value, 12)} ${value === 1 ? one : many}`;
