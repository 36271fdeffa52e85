// OVP for exponential demand and a unit cost of 1, quick enough to follow a slider.
// tests/browser/test_explorer_maths.py holds it to the Python package.
import { heightAt } from "./words.js";

// A localization has a log density, a median, and `points(n)`: pairs of a mean and a log weight,
// spaced closely enough to sum the likelihood of n days over.

/** A normal localization. Its points are spaced in logs near 0, and evenly further up. */
export function normal(mean, sd) {
  const logDensity = (theta) => -0.5 * ((theta - mean) / sd) ** 2 - Math.log(sd * ROOT_2_PI);
  function points(n) {
    const bend = (0.7 * sd) / logStep(n);
    return evenly(-18, (mean + 40 * sd) / bend, logStep(n), logDensity, (t) => [
      bend * (Math.max(t, 0) + Math.log1p(Math.exp(-Math.abs(t)))),
      bend / (1 + Math.exp(-t)),
    ]);
  }
  return { logDensity, median: mean, points };
}

/** A lognormal localization, whose log has the standard deviation sigma. */
export function lognormal(sigma, median) {
  const logDensity = (theta) =>
    -0.5 * (Math.log(theta / median) / sigma) ** 2 - Math.log(theta * sigma * ROOT_2_PI);
  const reach = Math.min(45 * sigma, 14);
  const points = (n) =>
    evenly(-reach, reach, Math.min(logStep(n), 0.7 * sigma), logDensity, (t) => [
      median * Math.exp(t),
      median * Math.exp(t),
    ]);
  return { logDensity, median, points };
}

/** A uniform localization, cut at 0. Its points crowd at the ends, where far data pile up. */
export function uniform(low, high) {
  const start = Math.max(low, 0);
  const points = (n) =>
    evenly(
      -16,
      16,
      logStep(n),
      () => -Math.log(high - low),
      (t) => {
        const share = 1 / (1 + Math.exp(-t));
        return [start + (high - start) * share, (high - start) * share * (1 - share)];
      },
    );
  const logDensity = (theta) => (theta >= low && theta <= high ? -Math.log(high - low) : -Infinity);
  return { logDensity, median: (low + high) / 2, points };
}

/** Evenly spaced means with a weight each. Its density joins the weights by straight lines. */
export function weighted(thetas, weights) {
  const total = weights.reduce((sum, weight) => sum + weight);
  let sum = 0;
  const median = thetas[weights.findIndex((weight) => (sum += weight / total) > 0.5 - 1e-9)];
  return {
    logDensity: (theta) => Math.log(heightAt(thetas, weights, theta) / total),
    median,
    points: () => thetas.map((theta, i) => [theta, Math.log(weights[i] / total)]),
  };
}

/** Move a share of a localization to a wide lognormal with the same median. */
export function hedge(belief, share) {
  if (share === 0) return belief;
  const wide = lognormal(1, belief.median);
  const scaled = (points, factor) => points.map(([theta, log]) => [theta, log + Math.log(factor)]);
  const density = (part, theta) => Math.exp(part.logDensity(theta));
  return {
    logDensity: (theta) => Math.log((1 - share) * density(belief, theta) + share * density(wide, theta)),
    points: (n) => [...scaled(belief.points(n), 1 - share), ...scaled(wide.points(n), share)],
  };
}

const ROOT_2_PI = Math.sqrt(2 * Math.PI);

// The likelihood of n days is about 1 / sqrt(n) wide in the log of the mean.
const logStep = (n) => Math.min(0.3, 0.7 / Math.sqrt(n));

/** The trapezoid rule in t, where `change(t)` gives the mean and its derivative. */
function evenly(first, last, step, logDensity, change) {
  const points = [];
  for (let t = first; t <= last; t += step) {
    const [theta, stretch] = change(t);
    points.push([theta, logDensity(theta) + Math.log(stretch * step)]);
  }
  return points;
}

/** Return a function from the mean of n days to the means that remain plausible, and weights. */
export function updater(localization, n) {
  const points = localization.points(Math.max(n, 1));
  const thetas = Float64Array.from(points, ([theta]) => theta);
  const fixed = Float64Array.from(points, ([theta, log]) => log - n * Math.log(theta));
  const logs = new Float64Array(points.length);
  return (mean) => {
    let top = -Infinity;
    for (let i = 0; i < logs.length; i++) {
      logs[i] = fixed[i] - (n * mean) / thetas[i];
      if (logs[i] > top) top = logs[i];
    }
    const kept = { thetas: [], weights: [], total: 0 };
    for (let i = 0; i < logs.length; i++) {
      if (logs[i] < top - 22) continue;
      const weight = Math.exp(logs[i] - top);
      kept.thetas.push(thetas[i]);
      kept.weights.push(weight);
      kept.total += weight;
    }
    return kept;
  };
}

/** The order that sells out with the chance 1 / price, by Newton's method on that chance's log. */
export function bestOrder({ thetas, weights, total }, price) {
  let order = 0;
  for (let round = 0; round < 50; round++) {
    let chance = 0;
    let slope = 0;
    for (let i = 0; i < thetas.length; i++) {
      const term = weights[i] * Math.exp(-order / thetas[i]);
      chance += term;
      slope += term / thetas[i];
    }
    const step = (Math.log((price * chance) / total) * chance) / slope;
    order += step;
    if (step < 1e-6 * order) break;
  }
  return order;
}

/** The OVP rule, as a function of the sample mean. With n = 0 it is the no-data rule. */
export function ovpRule(localization, n, price) {
  const update = updater(localization, n);
  return (mean) => bestOrder(update(mean), price);
}

export const expectedProfit = (order, theta, price) =>
  price * theta * (1 - Math.exp(-order / theta)) - order;

/** The regret of one order, in percent. */
export const orderRegret = (order, theta, price) =>
  100 * (1 - expectedProfit(order, theta, price) / (theta * (price - 1 - Math.log(price))));

export const operationalMultiple = (n, price) => n * (price ** (1 / (n + 1)) - 1);

/** The regret of operational statistics, which is the same at every mean. */
export function operationalRegret(n, price) {
  const multiple = operationalMultiple(n, price);
  const profit = price * (1 - (1 + multiple / n) ** -n) - multiple;
  return 100 * (1 - profit / (price - 1 - Math.log(price)));
}

/** Return a rule's regret as a function of the true mean. The rule is solved only where needed. */
export function regretOf(rule, n, price) {
  // Beyond these logs of the sample mean over the true one, the chance is about 1e-8.
  const below = 5.5 / Math.sqrt(n) + 13 / n;
  const above = 6 / Math.sqrt(n + 3);
  const width = 2 * Math.min(0.7, 1.7 / Math.sqrt(n));
  const solved = new Map();
  return (theta) => {
    const logTheta = Math.log(theta);
    let sum = 0;
    let total = 0;
    for (let k = Math.floor((logTheta - below) / width); k * width < logTheta + above; k++) {
      if (!solved.has(k)) solved.set(k, solvedAround(rule, (k + 0.5) * width, width / 2));
      for (const node of solved.get(k)) {
        const logChance = n * (1 + node.logMean - logTheta - node.mean / theta);
        if (logChance < -22) continue;
        const chance = node.width * Math.exp(logChance);
        sum += chance * orderRegret(node.order, theta, price);
        total += chance;
      }
    }
    return sum / total;
  };
}

/** The percentage of the oracle's expected profit that is lost, over true means from `truth`. */
export function averageLoss(regretAt, truth, n) {
  let [lost, atStake] = [0, 0];
  for (const [theta, log] of truth.points(n)) {
    const weight = Math.exp(log);
    if (weight * (20 + theta) < 1e-7) continue;
    // The oracle's profit is a multiple of the mean. Near 0, the profit lost has a limit.
    const scored = Math.max(theta, 0.01);
    lost += weight * scored * regretAt(scored);
    atStake += weight * theta;
  }
  return lost / atStake;
}

// Gauss's rule with eight nodes, on -1 to 1.
const GAUSS = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.3137066458778873],
  [0.7966664774136267, 0.2223810344533745],
  [0.9602898564975363, 0.1012285362903763],
].flatMap(([x, weight]) => [
  [-x, weight],
  [x, weight],
]);

/** Solve a rule at nodes in the log of the sample mean, more densely where it turns sharply. */
function solvedAround(rule, centre, radius) {
  const nodes = GAUSS.map(([x, weight]) => {
    const logMean = centre + radius * x;
    const mean = Math.exp(logMean);
    return { x, logMean, mean, width: radius * weight, order: rule(mean) };
  });
  // A smooth rule has next to nothing of the sixth and seventh Legendre polynomials in it.
  const part = (polynomial) =>
    Math.abs(nodes.reduce((sum, { x, width, order }) => sum + width * order * polynomial(x), 0));
  const rough =
    part((x) => (231 * x ** 6 - 315 * x ** 4 + 105 * x ** 2 - 5) / 16) +
    part((x) => (429 * x ** 7 - 693 * x ** 5 + 315 * x ** 3 - 35 * x) / 16);
  if (rough < 2e-5 * radius * nodes[0].order || radius < 1e-3) return nodes;
  return [-1, 1].flatMap((side) => solvedAround(rule, centre + (side * radius) / 2, radius / 2));
}
