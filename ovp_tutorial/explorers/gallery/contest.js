// The twin of contest.py, for exponential demand and true means from 5 to 45.
import { operationalMultiple, operationalRegret } from "../assets/newsvendor.js";
import {
  amount,
  heightAt,
  inWords,
  peakOne,
  percent,
  short,
  spaced,
  stretches,
} from "../assets/words.js";
import { duel, leaders, listed, onAverage, TIES } from "./verdicts.js";

export const THETAS = spaced(5, 45, 401);
export const LOSES = "Which belief loses least?";
const ORDERS = "What do they order?";
const YARDSTICK = "operational statistics";

const each = (sides, of) =>
  Object.fromEntries(Object.entries(sides).map(([name, side]) => [name, of(side, name)]));

/** `losses` holds each belief's average loss by name, or is null while the truth is not known. */
export function contest(sides, losses, colors, values, zoomOn) {
  const toBeat = operationalRegret(values.n, values.price);
  const scene =
    values.question === LOSES
      ? lossesScene(sides, losses, toBeat, values, zoomOn)
      : (values.question === ORDERS ? ordersScene : updatesScene)(sides, values);
  const board = boardOf(sides, losses, toBeat, values.truth, colors);
  return { details: "", ...scene, board, ends: { theta: [5, 45], ...scene.ends } };
}

function boardOf(sides, losses, toBeat, at, colors) {
  const withYardstick = (figures) => ({ ...figures, "Operational statistics": toBeat });
  const averages = losses && withYardstick(losses);
  const worst = withYardstick(each(sides, (side) => Math.max(...side.regret)));
  const here = withYardstick(each(sides, (side) => side.regretAt(at)));
  const names = Object.keys(worst);
  const row = (name) => [
    name,
    averages ? percent(averages[name]) : "?",
    percent(worst[name]),
    percent(here[name]),
  ];
  const best = (figures, column) =>
    figures ? leaders(figures).map((name) => [names.indexOf(name) + 1, column]) : [];
  return {
    rows: [["", "Average loss", "Worst regret, 5\xa0to\xa045", `Regret at\xa0${short(at)}`], ...names.map(row)],
    colors: names.map((name) => colors[name]),
    best: [...best(averages, 1), ...best(worst, 2)],
  };
}

function lossesScene(sides, losses, toBeat, { truth: at, view }, zoomOn) {
  const curves = { yardstick: [THETAS, THETAS.map(() => toBeat)], at: [[at], [0]] };
  const details = [];
  for (const [name, side] of Object.entries(sides)) {
    const here = side.regretAt(at);
    curves[`curve ${name}`] = [THETAS, side.regret];
    curves[`dot ${name}`] = [[at], [here]];
    const lead = side.regret.map((regret) => toBeat - regret);
    const ahead = inWords(THETAS, stretches(THETAS, lead));
    details.push(`${name} has ${percent(here)} at ${short(at)}, and beats ${YARDSTICK} ${ahead}.`);
  }
  const regrets = each(sides, (side) => side.regret);
  const outcomes = Object.entries(duel(THETAS, regrets)).map(([name, edges]) => {
    if (edges.length) curves[`wins ${name}`] = [edges, edges.map(() => 0)];
    return `${name} wins ${inWords(THETAS, edges)}`;
  });
  if (outcomes.length)
    details.push(`Among the beliefs, ${outcomes.join("; ")}. Elsewhere the best ones tie. ${TIES}`);
  let reading = "";
  if (losses && Object.keys(sides).length) {
    reading = onAverage(losses, YARDSTICK, toBeat);
    const figures = Object.entries(losses).map(([name, loss]) => `${percent(loss)} for ${name}`);
    details.push(`The share of the oracle's expected profit that is lost is ${listed(figures)}.`);
  }
  const drawn = Object.keys(sides).length ? Object.values(regrets) : [curves.yardstick[1]];
  const ends = endsOf(drawn, toBeat, view === "zoomed in" ? zoomOn : []);
  return { curves, reading, details: details.join(" "), view, ends };
}

function endsOf(regrets, toBeat, zoomOn) {
  if (!zoomOn.length) {
    const floors = regrets.map((regret) => 2 * Math.min(...regret));
    return { height: [0, Math.max(5.5 * toBeat, ...floors, 0.01)] };
  }
  const bulk = zoomOn.flatMap((logs) => peakOne(logs).flatMap((h, i) => (h > 0.101 ? [THETAS[i]] : [])));
  const [first, last] = [Math.min(...bulk), Math.max(...bulk)];
  const room = (last - first) / 10 + 0.5;
  const theta = [Math.max(first - room, 5), Math.min(last + room, 45)];
  const shown = regrets.flatMap((regret) => spaced(...theta, 81).map((at) => heightAt(THETAS, regret, at)));
  return { theta, height: [0, Math.max(1.15 * Math.max(...shown), 0.01)] };
}

const afterDays = ({ n, seen }) => `After ${n} days that average ${short(seen)}`;

function ordersScene(sides, values) {
  const { seen } = values;
  const [means, multiple] = [spaced(5, 45, 81), operationalMultiple(values.n, values.price)];
  const curves = { yardstick: [means, means.map((mean) => multiple * mean)], seen: [[seen], [0]] };
  let top = 45 * multiple;
  const placed = Object.entries(sides).map(([name, { rule }]) => {
    curves[`curve ${name}`] = [means, means.map(rule)];
    curves[`dot ${name}`] = [[seen], [rule(seen)]];
    top = Math.max(top, rule(45));
    return `${amount(rule(seen))} for ${name}`;
  });
  placed.push(`${amount(multiple * seen)} for ${YARDSTICK}`);
  const reading = `${afterDays(values)}, the order is ${listed(placed)}.`;
  return { curves, reading, view: "orders", ends: { height: [0, 1.05 * top] } };
}

function updatesScene(sides, values) {
  const { n, seen } = values;
  const logs = THETAS.map((theta) => -n * (Math.log(theta) + seen / theta));
  const curves = { likelihood: [THETAS, peakOne(logs)], seen: [[seen], [0]] };
  const expected = Object.entries(sides).map(([name, side]) => {
    curves[`updated ${name}`] = [THETAS, peakOne(logs.map((log, i) => log + side.outline[i]))];
    const { thetas, weights, total } = side.update(seen);
    const demand = thetas.reduce((sum, theta, i) => sum + theta * weights[i], 0) / total;
    return `${amount(demand)} for ${name}`;
  });
  const reading = `${afterDays(values)}, the demand to expect is ${listed(expected) ?? "unknown"}.`;
  return { curves, reading, view: "updates" };
}
