// The twin of hedging.py.
import { hedge, lognormal, operationalRegret, ovpRule, regretOf } from "../assets/newsvendor.js";
import { percent, remembering, spaced } from "../assets/words.js";

const THETAS = spaced(-3, 3, 181).map((power) => 20 * 2 ** power);
// Nine tenths of a normal distribution lie within this many standard deviations.
const NINE_IN_TEN = 1.6448536269514722;

const densityAndRegret = remembering((reach, share, n) => {
  const [low, high] = [20 - reach, 20 + reach];
  const belief = hedge(
    lognormal(Math.log(high / low) / (2 * NINE_IN_TEN), Math.sqrt(low * high)),
    share / 100,
  );
  const density = THETAS.map((theta) => Math.exp(belief.logDensity(theta)));
  return [density, THETAS.map(regretOf(ovpRule(belief, n, 2), n, 2))];
});

export function scene({ share, reach, n }) {
  const [[narrow, plain], [wide, hedged]] = [0, share].map((each) =>
    densityAndRegret(reach, each, n),
  );
  const toBeat = operationalRegret(n, 2);
  const [half, centre, double] = [60, 90, 120].map(
    (i) => `from ${percent(plain[i])} to ${percent(hedged[i])}`,
  );
  return {
    curves: {
      belief: [THETAS, narrow],
      "hedged belief": [THETAS, wide],
      regret: [THETAS, plain],
      "hedged regret": [THETAS, hedged],
      yardstick: [
        [2.5, 160],
        [toBeat, toBeat],
      ],
    },
    reading: `The hedge takes the regret ${centre} at a true mean of 20, and ${half} at 10.`,
    details: `At 40 it goes ${double}.`,
    ends: { regret: [0, 11 * toBeat] },
  };
}
