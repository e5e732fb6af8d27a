// The lines of a network, which all maps of a browser tab share.

import { boxOf, distance } from "../shapes.js";
import { projected } from "../view.js";

const NETWORKS_KEPT = 3;
const networks = new Map();

/** Nothing if Python has left out a `geometry` that never arrived, or is no longer kept. */
export function streetsOf(version, geometry) {
  const streets = networks.get(version) ?? (geometry && unpack(JSON.parse(geometry)));
  if (!streets) return null;
  networks.delete(version);
  networks.set(version, streets);
  if (networks.size > NETWORKS_KEPT) networks.delete(networks.keys().next().value);
  return streets;
}

/** Undoes `geometry` of maps/scene.py. */
function unpack({ sizes, steps, twoWay, names }) {
  let [longitude, latitude, at] = [0, 0, 0];
  const next = () => projected([(longitude += steps[at++]) / 1e6, (latitude += steps[at++]) / 1e6]);
  const links = sizes.map((size, position) => {
    const line = Array.from({ length: size }, next);
    const name = names.texts[names.of[position]];
    return { position, line, box: boxOf(line), twoWay: twoWay[position], name };
  });
  const spans = Float64Array.from(links, ({ line }) => distance(line[0], line.at(-1))).sort();
  // Not the median, which is a few metres where junctions are mapped in detail.
  return { links, usualSpan: spans[Math.floor(0.8 * spans.length)] };
}
