// A setting as a link, and back.
import { allows, controlsOf } from "./dom.js";

export function linkTo(description, values) {
  const changed = Object.values(controlsOf(description)).filter(
    (c) => values[c.name] !== c.default,
  );
  const link = new URL(location.href);
  link.search = new URLSearchParams(changed.map(({ name }) => [name, values[name]]));
  link.hash = `explore-${description.name}`;
  return link.href;
}

/** Return the values in the page's address, and the names of those that cannot be used. */
export function valuesInLink(description) {
  const found = { values: {}, refused: [] };
  if (location.hash !== `#explore-${description.name}`) return found;
  const controls = controlsOf(description);
  for (const [name, text] of new URLSearchParams(location.search)) {
    if (!Object.hasOwn(controls, name)) continue;
    const value = typeof controls[name].default === "string" ? text : parseFloat(text);
    if (allows(controls[name], value)) found.values[name] = value;
    else found.refused.push(name);
  }
  return found;
}
