// The twin of reweighting.py.
import { bestOrder, expectedProfit, normal, updater } from "../assets/newsvendor.js";
import { spaced } from "../assets/words.js";

const THETAS = spaced(0.25, 60, 240);
const ORDERS = spaced(0, 40, 81);

function fromLogs(logOf) {
  const top = Math.max(...THETAS.map(logOf));
  return [THETAS, THETAS.map((theta) => Math.exp(logOf(theta) - top))];
}

export function scene({ mean, n, width, centre }) {
  const updated = updater(normal(centre, width), n)(mean);
  const average = (of) =>
    updated.thetas.reduce((sum, theta, i) => sum + updated.weights[i] * of(theta), 0) /
    updated.total;
  const profit = (order) => average((theta) => expectedProfit(order, theta, 2));
  const prior = (theta) => -0.5 * ((theta - centre) / width) ** 2;
  const likelihood = (theta) => -n * (Math.log(theta) + mean / theta);
  const order = bestOrder(updated, 2);
  return {
    curves: {
      belief: fromLogs(prior),
      likelihood: fromLogs(likelihood),
      product: fromLogs((theta) => prior(theta) + likelihood(theta)),
      profit: [ORDERS, ORDERS.map(profit)],
      order: [[order], [profit(order)]],
    },
    reading: `The weights centre on a mean of ${average((theta) => theta).toFixed(1)}. OVP orders ${order.toFixed(2)}.`,
    details: "",
  };
}
