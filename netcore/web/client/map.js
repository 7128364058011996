// The exits and the map, from GMCP's Room.Info.

import { byId, setButtons } from "./dom.js";

const MAX_ROOMS = 5000;
const MAX_EXITS = 50;
const REACH = 2; // rooms shown on each side of the player's
const SPACING = 56, SIDE = 26;

/** @type {Map<string, { name: string, x?: number, y?: number }>} */
const COMPASS = new Map([
  ["n", { name: "north", x: 0, y: -1 }], ["ne", { name: "northeast", x: 1, y: -1 }],
  ["e", { name: "east", x: 1, y: 0 }], ["se", { name: "southeast", x: 1, y: 1 }],
  ["s", { name: "south", x: 0, y: 1 }], ["sw", { name: "southwest", x: -1, y: 1 }],
  ["w", { name: "west", x: -1, y: 0 }], ["nw", { name: "northwest", x: -1, y: -1 }],
  ["u", { name: "up" }], ["d", { name: "down" }],
]);

/** @typedef {{ name: string, exits: Map<string, unknown> }} Room */
/** @typedef {{ number: unknown, x: number, y: number, way?: string }} Place */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export class Atlas {
  #go;
  /** @type {Map<unknown, Room>} by number, the longest unvisited first */ #rooms = new Map();

  /** @type {string[]} the commands that leave the player's room */ exits = [];

  /** @param {(command: string) => void} go */
  constructor(go) {
    this.#go = go;
  }

  /** @param {{ num?: unknown, name?: unknown, area?: unknown, exits?: object }} info */
  enter({ num, name, area, exits }) {
    const room = { name: String(name ?? ""), exits: new Map(Object.entries(exits ?? {}).slice(0, MAX_EXITS)) };
    this.#rooms.delete(num);
    this.#rooms.set(num, room);
    if (this.#rooms.size > MAX_ROOMS) this.#rooms.delete(this.#rooms.keys().next().value);

    byId("room").textContent = room.name;
    byId("area").textContent = String(area ?? "");
    const ways = new Set([...[...COMPASS.keys()].filter((way) => room.exits.has(way)), ...room.exits.keys()]);
    const choices = [...ways].map((way) => {
      const direction = COMPASS.get(way)?.name;
      return [direction ?? way, direction ?? `go ${way}`];
    });
    this.exits = choices.map(([, command]) => command);
    setButtons(byId("exits"), choices.map(([label, command]) => [label, () => this.#go(command)]));
    this.#draw(num);
    this.show(true);
  }

  /** @param {boolean} shown */
  show(shown) {
    if (!shown) this.exits = [];
    for (const id of ["side", "exits", "show-map"]) byId(id).hidden = !shown;
  }

  /**
   * Lays rooms out by their exits, nearest first. Where the world does not fit a
   * grid, the nearer room wins.
   * @param {unknown} here
   */
  #draw(here) {
    /** @type {Place[]} */
    const places = [{ number: here, x: 0, y: 0 }], paths = [];
    for (const from of places) {
      for (const [way, number] of this.#rooms.get(from.number)?.exits ?? []) {
        const step = COMPASS.get(way);
        if (step?.x === undefined || step.y === undefined) continue;
        const x = from.x + step.x, y = from.y + step.y;
        const known = places.find((place) => place.number === number || (place.x === x && place.y === y));
        const fits = known ? known.number === number && known.x === x && known.y === y : Math.max(Math.abs(x), Math.abs(y)) <= REACH;
        if (fits && !known) places.push({ number, x, y, way: from.number === here ? step.name : undefined });
        const length = fits ? 1 : 0.45;
        paths.push(shape("line", {
          x1: from.x * SPACING, y1: from.y * SPACING,
          x2: (from.x + step.x * length) * SPACING, y2: (from.y + step.y * length) * SPACING,
        }));
      }
    }
    byId("map").replaceChildren(...paths, ...places.flatMap((place) => this.#drawRoom(place, place.number === here)));
  }

  /**
   * @param {Place} place
   * @param {boolean} isHere
   */
  #drawRoom({ number, x, y, way }, isHere) {
    const room = this.#rooms.get(number);
    const square = shape("rect", {
      x: x * SPACING - SIDE / 2, y: y * SPACING - SIDE / 2, width: SIDE, height: SIDE, rx: 6,
      class: `${isHere ? "here" : room ? "seen" : "unseen"} ${way ? "near" : ""}`,
    }, shape("title", {}, room?.name ?? "Not yet visited"));
    if (way) square.addEventListener("click", () => this.#go(way));
    const stairs = ["", "↑", "↓", "↕"][(room?.exits.has("u") ? 1 : 0) + (room?.exits.has("d") ? 2 : 0)];
    return [square, shape("text", { x: x * SPACING, y: y * SPACING }, stairs)];
  }
}
