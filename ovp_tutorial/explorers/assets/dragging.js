// Move a density, widen it, draw one, or move a marker.
import { isShown, nearest } from "./dom.js";

const TALLEST = 25;
const letter = (height) =>
  String.fromCharCode(97 + Math.min(Math.max(Math.round(height), 0), TALLEST));

/** What a drag does at these values: "draw", "drag" or nothing. */
export function gestureOf(drag, controls, values) {
  if (drag?.draws && isShown(controls[drag.draws], values)) return "draw";
  return drag && isShown(controls[drag.moves], values) ? "drag" : "";
}

/** Let a panel's drags change controls. `now()` gives the values, its drag, and it as drawn. */
export function allowDragging(holder, controls, now, change) {
  const gesture = () => gestureOf(now().drag, controls, now().values);
  const snap = (name, value) => ({
    [name]: controls[name].options[nearest(controls[name].options, value)],
  });
  // A zoomed axis may follow the drag, so a drag keeps the scales that it began with.
  let [follow, scales] = [null, null];

  function pointAt(event) {
    const corner = holder.getBoundingClientRect();
    const [pixel, down] = [event.clientX - corner.left, event.clientY - corner.top];
    return { pixel, down, x: scales.x.value(pixel), y: scales.y.value(down) };
  }

  function sliding(start) {
    const { values, drawn, drag } = now();
    const along = (name) => (point) => snap(name, values[name] + point.x - start.x);
    const movable = drawn.curves.filter((curve) => curve.series.moves);
    if (movable.length) {
      const gaps = movable.map(({ pixels }) =>
        Math.min(...pixels.map(([x, y]) => Math.hypot(x - start.pixel, y - start.down))),
      );
      return along(movable[nearest(gaps, 0)].series.moves);
    }
    const handle = drawn.curves.find((curve) => curve.series.mark === "handle");
    if (!handle) return (point) => snap(drag.moves, point.x);
    const onHandle = handle.pixels.some(([pixel]) => Math.abs(pixel - start.pixel) < 14);
    // A narrow density has its handle close by, and its middle must stay free to be grabbed.
    const widens = onHandle && start.x > values[drag.moves] + values[drag.widens] / 2;
    return along(widens ? drag.widens : drag.moves);
  }

  function drawing(start) {
    const { drag, values } = now();
    const letters = [...values[drag.draws]];
    let last = start;
    return (point) => {
      // A quick stroke skips knots, so the line from the last point is filled in.
      const [from, to] = [nearest(drag.knots, last.x), nearest(drag.knots, point.x)];
      for (let knot = Math.min(from, to); knot <= Math.max(from, to); knot++) {
        const share = from === to ? 1 : (knot - from) / (to - from);
        letters[knot] = letter(TALLEST * (last.y + share * (point.y - last.y)));
      }
      last = point;
      return { [drag.draws]: letters.join("") };
    };
  }

  holder.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !gesture()) return;
    const isDrawing = gesture() === "draw";
    scales = now().drawn;
    holder.setPointerCapture(event.pointerId);
    follow = (isDrawing ? drawing : sliding)(pointAt(event));
    // A finger may only be starting to scroll the page.
    if (event.pointerType !== "touch" || isDrawing) change(follow(pointAt(event)));
  });
  holder.addEventListener("pointermove", (event) => follow && change(follow(pointAt(event))));
  holder.addEventListener("pointerup", (event) => follow && change(follow(pointAt(event))));
  holder.addEventListener("lostpointercapture", () => (follow = null));

  // Sliders do all of this by keyboard, except the drawing.
  let knot = null;
  holder.addEventListener("keydown", (event) => {
    const [sideways, upwards] = ARROWS[event.key] ?? [];
    if (sideways === undefined || gesture() !== "draw") return;
    event.preventDefault();
    const { drag } = now();
    knot ??= Math.floor(drag.knots.length / 2);
    knot = Math.min(Math.max(knot + sideways, 0), drag.knots.length - 1);
    const letters = [...now().values[drag.draws]];
    letters[knot] = letter(letters[knot].charCodeAt(0) - 97 + 5 * upwards);
    change({ [drag.draws]: letters.join("") });
    holder.dispatchEvent(
      new CustomEvent("ovp-point", { detail: now().drawn.x.pixel(drag.knots[knot]) }),
    );
  });
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
