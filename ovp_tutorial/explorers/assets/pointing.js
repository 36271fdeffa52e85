// The values under a mouse or a finger.
import { element, inked, nearest } from "./dom.js";

const rounded = (value) =>
  Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 12 }).replace("-", "−");

/** Return a line and a card that give each named curve's value near a pixel. */
export function valuesAt(pixel, panel, { x, box, curves }) {
  if (pixel < box.left - 4 || pixel > box.right + 4) return [];
  const named = curves.filter(
    ({ series, xs }) => series.label && !["bands", "marker"].includes(series.mark) && xs.length,
  );
  // Go to the nearest point that was computed, so that the values are exact.
  const computed = named.filter((curve) => !isStraight(curve)).flatMap((curve) => curve.xs);
  const at = computed.length ? computed[nearest(computed.map(x.pixel), pixel)] : x.value(pixel);
  const rows = named.flatMap((curve) => {
    const index = nearest(curve.xs, at);
    const isBar = curve.series.mark === "segments" && curve.xs.length === 2;
    const reaches =
      isBar || isStraight(curve) || Math.abs(x.pixel(curve.xs[index]) - x.pixel(at)) < 3;
    const value = panel.y.rows ? curve.xs[isBar ? 1 : index] : curve.ys[index];
    const words = `${curve.series.label}: ${rounded(value)}${panel.y.unit}`;
    return reaches ? [inked(element("div", {}, words), curve.series.color)] : [];
  });
  const line = element("div", { className: "ovp-crosshair" });
  line.style.cssText = `left:${x.pixel(at)}px;top:${box.top}px;height:${box.bottom - box.top}px`;
  // A card would cover most of a strip, and whatever was just drawn in it.
  if (panel.size === "strip") return [line];
  const heading = element("b", {}, `${panel.x.label.replace(/ \(.*/, "")} ${rounded(at)}`);
  const card = element(
    "div",
    { className: "ovp-card" },
    ...(panel.y.rows ? [] : [heading]),
    ...rows,
  );
  // The card keeps to the far side, away from the finger.
  card.style.cssText = pixel > (box.left + box.right) / 2 ? `left:${box.left + 4}px` : "right:14px";
  card.style.top = `${box.top + 2}px`;
  return [line, card];
}

const isStraight = ({ series, xs, ys }) =>
  series.mark === "line" && xs.length === 2 && ys[0] === ys[1];
