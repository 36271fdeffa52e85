/** Return an axis's ticks, and maps between its values and the pixels from `first` to `last`. */
export function scaleOf(axis, data, first, last) {
  const ends = axis.ends ?? (axis.ticks.length ? [axis.ticks[0], axis.ticks.at(-1)] : around(data));
  const ticks = axis.ticks.length ? axis.ticks : (axis.log ? logTicks : roundTicks)(...ends);
  const warp = axis.log ? (value) => Math.log(Math.max(value, 1e-300)) : (value) => value;
  const [low, high] = ends.map(warp);
  return {
    ticks,
    first,
    last,
    // A browser is slow to dash a line that runs miles out of sight.
    pixel: (value) =>
      first + (last - first) * Math.min(Math.max((warp(value) - low) / (high - low), -3), 4),
    value(pixel) {
      const warped = low + ((high - low) * (pixel - first)) / (last - first);
      return axis.log ? Math.exp(warped) : warped;
    },
  };
}

/** Ends that take in 0 and all the data, with some room to spare. */
function around(data) {
  const [low, high] = [Math.min(0, ...data), Math.max(0, ...data)];
  const room = Math.max(0.12 * (high - low), 4);
  return [low < 0 ? low - room : 0, high + room];
}

function roundTicks(low, high) {
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.floor(high / step) - first + 1 },
    (_, i) => (first + i) * step + 0,
  );
}

function logTicks(low, high) {
  if (high < 12 * low) return roundTicks(low, high);
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++)
    for (const digit of high < 300 * low ? [1, 2, 5] : [1]) ticks.push(digit * 10 ** power);
  return ticks.filter((tick) => tick >= low && tick <= high);
}
