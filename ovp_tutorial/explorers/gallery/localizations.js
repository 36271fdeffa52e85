// The twin of localizations.py.
import { averageLoss, bestOrder, orderRegret, ovpRule, regretOf, updater } from "../assets/newsvendor.js";
import { remembering, short, uniform01 } from "../assets/words.js";
import { contest, LOSES, THETAS } from "./contest.js";
import { settingsOf, shapeOf } from "./shapes.js";

const TRUTH = "True means";

const sideOf = remembering((n, price, ...settings) => {
  const { localization, outline } = shapeOf(...settings);
  const update = updater(localization, n);
  const rule = (mean) => bestOrder(update(mean), price);
  const regretAt = regretOf(rule, n, price);
  const loss = remembering((...truth) => averageLoss(regretAt, shapeOf(...truth).localization, n));
  return { outline, update, rule, regretAt, loss, regret: THETAS.map(regretAt) };
});

export function scene(values, { series }) {
  const { n, price } = values;
  const hidden = values.veil === "hidden";
  const ofTruth = settingsOf("t", values);
  const truth = hidden ? null : shapeOf(...ofTruth);
  const [settings, beliefs, sides, losses] = [{}, {}, {}, truth && {}];
  const colors = { "Operational statistics": series.yardstick.color };
  for (const name of "ABC") {
    settings[name] = settingsOf(name.toLowerCase(), values);
    if (!shapeOf(...settings[name])) continue;
    beliefs[name] = shapeOf(...settings[name]);
    sides[name] = sideOf(n, price, ...settings[name]);
    colors[name] = series[`curve ${name}`].color;
    if (truth) losses[name] = sides[name].loss(...ofTruth);
  }
  const zoomOn = (truth ? [truth] : Object.values(beliefs)).map((shape) => shape.unhedged);
  const shown = contest(sides, losses, colors, values, zoomOn);

  const [{ curves }, notes] = [shown, []];
  if (hidden) {
    curves.clues = [clues(values.centre_t, values.width_t), Array(5).fill(0.25)];
    notes.push("The dots are five true means. Shape your beliefs, and then reveal the rest.");
  }
  for (const [name, own] of Object.entries(hidden ? settings : { [TRUTH]: ofTruth, ...settings })) {
    const shape = shapeOf(...own);
    for (const [kind, curve] of Object.entries(shape?.curves ?? {})) curves[`${kind} ${name}`] = curve;
    if (shape || own[0] !== "drawn") continue;
    curves[`prompt ${name}`] = [[5, 45], [0, 0]];
    notes.push(`${name}: not drawn yet.`);
  }
  if (values.question === LOSES) {
    const exact = truth && Object.keys(beliefs).find((name) => `${settings[name]}` === `${ofTruth}`);
    if (exact) notes.push(`${exact} is the true belief, so no rule can lose less.`);
    for (const [name, shape] of values.twins === "shown" ? Object.entries(beliefs) : []) {
      const order = ovpRule(shape.localization, 0, price)(0);
      curves[`twin ${name}`] = [THETAS, THETAS.map((theta) => orderRegret(order, theta, price))];
    }
  }
  const code = truth && Object.keys(beliefs).length ? codeOf(beliefs, truth, n, price) : "";
  return { ...shown, reading: [shown.reading, ...notes].join(" ").trim(), code };
}

function clues(centre, width) {
  const first = Math.round(10000 * centre + 100 * width);
  return [0, 1, 2, 3, 4].map((i) => {
    const size = Math.sqrt(-2 * Math.log(uniform01(first + i)));
    const score = size * Math.cos(2 * Math.PI * uniform01(first + 5 + i));
    return Math.min(Math.max(centre + width * score, 5), 45);
  });
}

function codeOf(beliefs, truth, n, price) {
  const listed = Object.entries(beliefs).map(([name, shape]) => `    "${name}": ${shape.code},\n`);
  return `from scipy import stats
import ovp_tutorial as ovp
from ovp_tutorial import experiments

beliefs = {
${listed.join("")}}
truth = ${truth.code}
shop = ovp.Newsvendor(price=${short(price)}, cost=1)
print(experiments.scoreboard(beliefs, truth, shop=shop, n=${n}, over=(5, 45)))`;
}
