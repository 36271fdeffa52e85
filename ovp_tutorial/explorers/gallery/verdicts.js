// The twin of verdicts.py, for exact figures.
import { stretches } from "../assets/words.js";

const ON_AVERAGE = [0.005, 0.01];
const AT_ONE_MEAN = [0.02, 0.05];
export const TIES = "Regrets tie if they differ by under 0.02 points, or by under a twentieth.";

const clearLead = (own, other, [points, share]) => other - own - Math.max(points, share * own);

export function leaders(figures) {
  const least = Math.min(...Object.values(figures));
  return Object.keys(figures).filter((name) => clearLead(least, figures[name], ON_AVERAGE) <= 0);
}

export function onAverage(losses, yardstick, toBeat) {
  const [sentences, names, best] = [[], Object.keys(losses), leaders(losses)];
  const outcome = best.length > 1 ? "tie for the least loss" : "loses least";
  if (names.length > 1) sentences.push(`On average ${listed(best)} ${outcome}.`);
  const better = names.filter((name) => clearLead(losses[name], toBeat, ON_AVERAGE) > 0);
  const worse = names.filter((name) => clearLead(toBeat, losses[name], ON_AVERAGE) > 0);
  const level = names.filter((name) => !better.includes(name) && !worse.includes(name));
  for (const [some, verb, link] of [
    [better, "beat", ""],
    [worse, "lose", " to"],
    [level, "tie", " with"],
  ]) {
    if (some.length)
      sentences.push(`${listed(some)} ${verb}${some.length > 1 ? "" : "s"}${link} ${yardstick}.`);
  }
  return sentences.join(" ");
}

/** Return the edges of the stretches where each belief is clearly ahead of all the others. */
export function duel(thetas, regrets) {
  const wins = {};
  for (const [name, own] of Object.entries(regrets)) {
    const others = Object.keys(regrets).filter((other) => other !== name);
    const lead = (regret, i) =>
      Math.min(...others.map((other) => clearLead(regret, regrets[other][i], AT_ONE_MEAN)));
    if (others.length) wins[name] = stretches(thetas, own.map(lead));
  }
  return wins;
}

export const listed = (parts) =>
  parts.length > 1 ? `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}` : parts[0];
