// The twins of gallery/shared.py and experiments/stretches.py: lists of numbers, and numbers in words.

export const spaced = (first, last, count) =>
  Array.from({ length: count }, (_, i) => first + ((last - first) * i) / (count - 1));

/** Read between the heights at evenly spaced points. */
export function heightAt(points, heights, at) {
  const place = (at - points[0]) / (points[1] - points[0]);
  const below = Math.min(Math.floor(place), points.length - 2);
  return Math.max(heights[below] + (place - below) * (heights[below + 1] - heights[below]), 0);
}

/** Scale a density, given in logs, to a peak of 1. */
export function peakOne(logs) {
  const peak = Math.max(...logs);
  return logs.map((log) => Math.exp(log - peak));
}

/** A number as Python's "g" format writes it. */
export const short = (value, digits = 6) => String(Number(value.toPrecision(digits)));

export const percent = (regret) =>
  `${Math.max(regret, 0).toFixed(regret < 1 ? 3 : regret < 10 ? 2 : regret < 100 ? 1 : 0)}%`;

export const amount = (value) =>
  value > 0 && value < 1 ? value.toPrecision(2) : value.toFixed(1);

/** The start and end of each stretch of `points` where `margins` is above 0, in one list. */
export function stretches(points, margins) {
  const edges = margins[0] > 0 ? [points[0]] : [];
  for (let i = 1; i < points.length; i++) {
    const [before, here] = [margins[i - 1], margins[i]];
    if (before > 0 === here > 0) continue;
    edges.push(points[i - 1] + ((points[i] - points[i - 1]) * before) / (before - here));
  }
  return edges.length % 2 ? [...edges, points.at(-1)] : edges;
}

export function inWords(points, edges) {
  const words = [];
  for (let i = 0; i < edges.length; i += 2) {
    const [low, high] = [amount(edges[i]), amount(edges[i + 1])];
    const toTheEnd = edges[i + 1] === points.at(-1);
    if (edges[i] === points[0]) words.push(toTheEnd ? "throughout" : `up to ${high}`);
    else words.push(toTheEnd ? `from ${low} up` : `from ${low} to ${high}`);
  }
  return words.join(" and ") || "nowhere";
}

/** Remember a function's last few results, so that moving one curve does not redo the others. */
export function remembering(compute) {
  const known = new Map();
  return (...values) => {
    const key = values.join();
    const result = known.get(key) ?? compute(...values);
    known.delete(key);
    known.set(key, result);
    if (known.size > 8) known.delete(known.keys().next().value);
    return result;
  };
}

export function uniform01(count) {
  let mixed = count;
  for (const [shift, factor] of [
    [16, 0x85ebca6b],
    [13, 0xc2b2ae35],
    [16, 1],
  ]) {
    mixed = Math.imul(mixed ^ (mixed >>> shift), factor) >>> 0;
  }
  return (mixed + 0.5) / 2 ** 32;
}
