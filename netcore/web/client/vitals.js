// The player's health, from GMCP's Char.Vitals: beside the map, or else above the command line.

import { byId } from "./dom.js";

const PLACES = ["vitals", "gauge"];
/** Below this share, a bar changes colour. */
const LOW = 0.3;

/** @param {{ hp?: unknown, maxhp?: unknown }} vitals */
export function showVitals({ hp, maxhp }) {
  const health = Number(hp), most = Number(maxhp);
  if (!Number.isFinite(health + most) || most <= 0) return;
  for (const place of PLACES.map(byId)) {
    Object.assign(place.querySelector("progress"), { max: most, value: health });
    place.querySelector("label").textContent = `Health ${health} of ${most}`;
    place.classList.toggle("low", health < LOW * most);
    place.hidden = false;
  }
}

export function hideVitals() {
  for (const id of PLACES) byId(id).hidden = true;
}
