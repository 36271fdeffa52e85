// The twin of shapes.py.
import { hedge, lognormal, normal, uniform, weighted } from "../assets/newsvendor.js";
import { heightAt, peakOne, remembering, short, spaced } from "../assets/words.js";
import { THETAS } from "./contest.js";

const KNOTS = spaced(5, 45, 41);

export function settingsOf(key, values) {
  const parts = ["shape", "centre", "width", "hedge", "drawing"];
  const [form, centre, width, share, drawing] = parts.map((part) => values[`${part}_${key}`]);
  return form === "drawn" ? [form, null, null, share, drawing] : [form, centre, width, share, null];
}

export const shapeOf = remembering((form, centre, width, percentage, drawing) => {
  if (form === "none" || (form === "drawn" && /^a+$/.test(drawing))) return null;
  const heights = [...(drawing ?? "")].map((sign) => sign.charCodeAt(0) - 97);
  const [belief, code] = drawing
    ? [weighted(KNOTS, heights), `ovp.weighted(range(5, 46), [${heights.join(", ")}])`]
    : byFormula(form, centre, width);
  const unhedged = THETAS.map(belief.logDensity);
  const curves = { density: drawing ? [KNOTS, heights.map((h) => h / 25)] : [THETAS, peakOne(unhedged)] };
  const ring = Math.min(centre + width, 45);
  if (!drawing) curves.handle = [[ring], [heightAt(...curves.density, ring)]];
  if (!percentage) return { localization: belief, code, outline: unhedged, unhedged, curves };
  const share = percentage / 100;
  const wide = peakOne(THETAS.map(lognormal(1, belief.median).logDensity));
  curves.hedge = [THETAS, wide.map((height) => Math.sqrt(share) * height)];
  const localization = hedge(belief, share);
  const outline = THETAS.map(localization.logDensity);
  return { localization, code: `ovp.hedge(${code}, ${short(share)})`, outline, unhedged, curves };
});

function byFormula(form, centre, width) {
  if (form === "normal")
    return [normal(centre, width), `stats.norm(${short(centre)}, ${short(width)})`];
  if (form === "uniform") {
    const [low, span] = [centre - width * Math.sqrt(3), width * Math.sqrt(12)];
    return [uniform(low, low + span), `stats.uniform(${short(low)}, ${short(span)})`];
  }
  const variance = Math.log1p((width / centre) ** 2);
  const [sigma, median] = [Math.sqrt(variance), centre * Math.exp(-variance / 2)];
  return [lognormal(sigma, median), `stats.lognorm(${short(sigma)}, scale=${short(median)})`];
}
