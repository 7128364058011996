// Draws an area's rooms and exits. What can be chosen has a data-room, and an exit a data-direction too.

import { COMPASS, wayBack } from "./directions.js";
import { svg } from "./elements.js";

/** The distance between rooms, and half of a room's box. */
export const CELL = { x: 176, y: 120 };
const HALF = { x: 60, y: 28 };
const LINE_LENGTH = 15, MOST_LINES = 3, LINE_HEIGHT = 15;
/** An exit to a room that is more cells away than this is drawn as a signpost. */
const FAR = 4;
/** @type {Record<string, number[]>} where a signpost stands for an exit that is off the compass */
const ASIDE = { up: [0.5, -1], down: [-0.5, 1], in: [-0.5, -1], out: [0.5, 1] };

/** @typedef {import("./model.js").Room} Room */
/** @typedef {{ x: number, y: number }} Point */

/**
 * @param {string} text
 * @param {number} most
 */
const cut = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

/** @param {string} name */
function linesOf(name) {
  /** @type {string[]} */ const lines = [];
  for (const word of name.split(" ")) {
    const fits = lines.length === MOST_LINES || lines.length && `${lines.at(-1)} ${word}`.length <= LINE_LENGTH;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines.map((line) => cut(line, LINE_LENGTH));
}

/** @param {Room} room */
function drawRoom({ id, name, x, y, start }) {
  const lines = linesOf(name);
  return svg("g", { class: start ? "room start" : "room", "data-room": id, role: "button", "aria-label": name,
    transform: `translate(${x * CELL.x} ${y * CELL.y})` },
  svg("rect", { x: -HALF.x, y: -HALF.y, width: 2 * HALF.x, height: 2 * HALF.y, rx: 8 }),
  ...lines.map((line, i) => svg("text", { y: (i - (lines.length - 1) / 2) * LINE_HEIGHT }, `${line} `)),
  svg("circle", { cx: HALF.x - 2, cy: 2 - HALF.y, r: 6 }));
}

/**
 * @param {Room} room
 * @param {number[]} step
 * @returns {Point} where a line that goes that way leaves the room's box
 */
function edge(room, [dx, dy]) {
  const scale = Math.min(HALF.x / Math.abs(dx * CELL.x), HALF.y / Math.abs(dy * CELL.y));
  return { x: (room.x + dx * scale) * CELL.x, y: (room.y + dy * scale) * CELL.y };
}

/** @type {(a: Point, b: Point, part: number) => Point} */
const between = (a, b, part) => ({ x: a.x + (b.x - a.x) * part, y: a.y + (b.y - a.y) * part });

/**
 * Draws a line for an exit, with its door, and an arrow if there is no way back.
 * @param {Room} room
 * @param {string} direction
 * @param {Point} a
 * @param {Point} b
 * @param {{ door?: string, oneWay?: boolean, named?: boolean }} marks
 */
function drawLine(room, direction, a, b, { door, oneWay, named }) {
  const ends = { x1: a.x, y1: a.y, x2: b.x, y2: b.y }, middle = between(a, b, 0.5);
  const angle = (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI;
  return svg("g", { class: named ? "exit named" : "exit", "data-room": room.id, "data-direction": direction },
    svg("title", {}, door ? `${direction}, through a door that starts ${door}` : direction),
    svg("line", { class: "reach", ...ends }), svg("line", ends),
    oneWay && svg("path", { d: "M0 0 -11 -5 -11 5Z", transform: `translate(${b.x} ${b.y}) rotate(${angle})` }),
    door && svg("rect", { class: door, x: -4, y: -11, width: 8, height: 22, rx: 2,
      transform: `translate(${middle.x} ${middle.y}) rotate(${angle})` }));
}

/**
 * @param {Room} room
 * @param {string} direction
 * @param {Room} to
 * @param {string | undefined} back
 */
function drawLink(room, direction, to, back) {
  const step = [to.x - room.x, to.y - room.y], a = edge(room, step), b = edge(to, [-step[0], -step[1]]);
  /** @type {(way: string, sign: number) => boolean} */
  const fits = (way, sign) => Object.hasOwn(COMPASS, way) && COMPASS[way].every((part, i) => part === sign * Math.sign(step[i]));
  const named = !fits(direction, 1) || back !== undefined && !fits(back, -1);
  /** @type {(way: string, part: number) => SVGElement} */
  const label = (way, part) => svg("text", { class: "way", ...between(a, b, part) }, cut(way, LINE_LENGTH));
  const near = Math.min(16 / Math.hypot(b.x - a.x, b.y - a.y), 0.3);
  return [drawLine(room, direction, a, b, { door: room.doors[direction] ?? to.doors[back ?? ""], oneWay: !back, named }),
    named && label(direction, near), named && back && label(back, 1 - near)];
}

/**
 * @param {Room} room
 * @param {string} direction
 * @param {string} name of the room that it leads to
 */
function drawSignpost(room, direction, name) {
  const named = !Object.hasOwn(COMPASS, direction), step = named ? (Object.hasOwn(ASIDE, direction) ? ASIDE[direction] : [0.5, 1]) : COMPASS[direction];
  const a = edge(room, step), length = Math.hypot(...step);
  const b = { x: a.x + (20 * step[0]) / length, y: a.y + (20 * step[1]) / length };
  const anchor = step[0] > 0 ? "start" : step[0] < 0 ? "end" : "middle";
  return [drawLine(room, direction, a, b, { door: room.doors[direction], named }),
    svg("text", { class: "sign", "data-room": room.exits[direction], x: b.x + 4 * Math.sign(step[0]), y: b.y + 9 * Math.sign(step[1]),
      "text-anchor": anchor }, cut(named ? `${direction}: ${name}` : name, 22))];
}

/**
 * @param {import("./model.js").Area} area
 * @returns {import("./elements.js").Child[]}
 */
export function drawMap({ rooms, beyond }) {
  const byID = new Map(rooms.map((room) => [room.id, room])), drawn = new Set();
  const exits = rooms.flatMap((room) => Object.entries(room.exits).flatMap(([direction, id]) => {
    const to = byID.get(id);
    if (!to || to === room || Math.hypot(to.x - room.x, to.y - room.y) > FAR) {
      return drawSignpost(room, direction, to?.name ?? beyond[id] ?? id);
    }
    if (drawn.has(`${room.id}#${direction}`)) return [];
    const back = wayBack(to.exits, room.id, direction);
    drawn.add(`${id}#${back}`);
    return drawLink(room, direction, to, back);
  }));
  return [svg("g", { "aria-hidden": "true" }, ...exits), ...rooms.map(drawRoom)];
}
