// An area's map, which pans and zooms. Dragging from a room, or Shift and an arrow, digs or links.

import { COMPASS } from "./directions.js";
import { drawMap, CELL } from "./drawing.js";
import { button, fill, h, svg } from "./elements.js";

const LEAST_ZOOM = 0.08, LEGIBLE_ZOOM = 0.6, MOST_ZOOM = 2, ZOOM_STEP = 1.3;
/** Pixels that the pointer moves before a click becomes a drag. */
const SLACK = 6;
/** @type {Record<string, string>} */
const ARROWS = { ArrowUp: "north", ArrowDown: "south", ArrowLeft: "west", ArrowRight: "east" };

/** @typedef {import("./model.js").Room} Room */

/**
 * @typedef {object} Actions
 * @property {(room: string, byKey?: boolean) => void} room a room has been chosen; it may be in another area
 * @property {(room: string, direction: string) => void} door an exit has been chosen
 * @property {(from: Room, direction: string, to?: Room) => void} connect to a room, or else to a new one
 */

/**
 * @param {number} x
 * @param {number} y
 * @returns {string} the compass direction that is nearest to a step, in cells
 */
function bearing(x, y) {
  const alignment = (/** @type {[string, number[]]} */ [, [dx, dy]]) => (x * dx + y * dy) / Math.hypot(dx, dy);
  return Object.entries(COMPASS).reduce((best, next) => (alignment(next) > alignment(best) ? next : best))[0];
}

export class AreaMap {
  #actions;
  /** @type {Map<string, Room>} */ #rooms = new Map();
  #selected = "";
  #view = { x: 0, y: 0, zoom: 1 };
  #drawing = svg("g");
  #band = svg("line", { class: "band", visibility: "hidden" });
  #sheet = svg("g", {}, this.#drawing, this.#band);
  #canvas = svg("svg", { role: "group", "aria-label": "Map", "aria-describedby": "map-help" }, this.#sheet);

  /** The builder has panned or zoomed, so the map is left where it is. */
  #moved = false;

  element = h("div", { class: "map" }, this.#canvas);
  tools = h("div", { class: "row" },
    button("+", () => this.#zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
    button("−", () => this.#zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
    button("Fit", () => this.#fit(LEAST_ZOOM)));
  help = h("p", { id: "map-help", class: "note" }, "Drag from a room to dig or link. Arrows move between rooms, and with Shift they dig.");

  /** @param {Actions} actions */
  constructor(actions) {
    this.#actions = actions;
    this.#canvas.addEventListener("pointerdown", (/** @type {PointerEvent} */ event) => this.#press(event));
    this.#canvas.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => this.#key(event));
    this.#canvas.addEventListener("wheel", (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      const { left, top } = this.#canvas.getBoundingClientRect();
      this.#zoom(ZOOM_STEP ** (-event.deltaY / (event.deltaMode ? 3 : 100)), [event.clientX - left, event.clientY - top]);
    }, { passive: false });
    new ResizeObserver(() => this.#keepInView()).observe(this.element);
  }

  /** @param {import("./model.js").Area} area If the layout has shifted, the selected room stays where it is on screen. */
  draw(area) {
    const before = this.#rooms.get(this.#selected), focused = this.#canvas.contains(document.activeElement);
    this.#rooms = new Map(area.rooms.map((room) => [room.id, room]));
    const after = this.#rooms.get(this.#selected), { x, y, zoom } = this.#view;
    if (before && after) this.#look(x + (before.x - after.x) * CELL.x * zoom, y + (before.y - after.y) * CELL.y * zoom, zoom);
    fill(this.#drawing, ...drawMap(area));
    this.#mark();
    this.#keepInView();
    if (focused) this.focus();
  }

  focus() {
    this.#drawing.querySelector("[tabindex='0']")?.focus({ preventScroll: true });
  }

  /** @param {string} here is a room to start from, if the area is too large to read whole */
  start(here) {
    this.#moved = false;
    this.#fit(LEGIBLE_ZOOM);
    this.#reveal(this.#rooms.get(here));
  }

  /** Fits the map again if a room has gone out of sight, unless the builder has moved it or it would be too small. */
  #keepInView() {
    const canvas = this.#canvas.getBoundingClientRect(), drawn = this.#drawing.getBoundingClientRect();
    const inside = drawn.left >= canvas.left && drawn.right <= canvas.right && drawn.top >= canvas.top && drawn.bottom <= canvas.bottom;
    if (!inside && !this.#moved) this.#fit(LEGIBLE_ZOOM);
    if (!this.#moved) this.#reveal(this.#rooms.get(this.#selected));
  }

  /** @param {string} id is a room to mark and bring into view, or "" */
  select(id) {
    this.#selected = id;
    this.#mark();
    this.#reveal(this.#rooms.get(id));
  }

  /** @param {string} id is the room that the builder's player is in */
  showPlayer(id) {
    this.#drawing.querySelector(".here")?.classList.remove("here");
    this.#box(id)?.classList.add("here");
  }

  /** @param {number} least zoom */
  #fit(least) {
    const rooms = [...this.#rooms.values()], { width, height } = this.#canvas.getBoundingClientRect();
    if (!rooms.length || !width) return;
    const xs = rooms.map(({ x }) => x * CELL.x), ys = rooms.map(({ y }) => y * CELL.y);
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const zoom = Math.max(Math.min(width / (right - left + 1.4 * CELL.x), height / (bottom - top + 1.4 * CELL.y), 1), least);
    this.#moved = zoom < LEGIBLE_ZOOM || zoom === least; // or it would jump at each change
    this.#look(width / 2 - (zoom * (left + right)) / 2, height / 2 - (zoom * (top + bottom)) / 2, zoom);
  }

  /**
   * @param {string} id
   * @returns {SVGElement | null}
   */
  #box(id) {
    return this.#drawing.querySelector(`.room[data-room="${CSS.escape(id)}"]`);
  }

  /** Marks the selected room, and makes it the map's one stop for Tab. */
  #mark() {
    const stop = this.#box(this.#selected) ?? this.#drawing.querySelector(".room");
    for (const box of this.#drawing.querySelectorAll(".room")) {
      box.setAttribute("tabindex", box === stop ? "0" : "-1");
      box.setAttribute("aria-pressed", String(box.dataset.room === this.#selected));
    }
  }

  /** @param {Room | undefined} room */
  #reveal(room) {
    const { width, height } = this.#canvas.getBoundingClientRect(), { x, y, zoom } = this.#view;
    if (!room || !width) return;
    /** @type {(at: number, margin: number, size: number) => number} */
    const shift = (at, margin, size) => Math.min(Math.max(at, margin), size - margin) - at;
    this.#look(x + shift(x + room.x * CELL.x * zoom, 0.6 * CELL.x * zoom, width),
      y + shift(y + room.y * CELL.y * zoom, 0.8 * CELL.y * zoom, height), zoom);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} zoom
   */
  #look(x, y, zoom) {
    this.#view = { x, y, zoom };
    this.#sheet.setAttribute("transform", `translate(${x} ${y}) scale(${zoom})`);
    this.#canvas.classList.toggle("far", zoom < 0.35);
  }

  /** @returns {number[]} the place on the canvas of the selected room, or else its middle */
  #pivot() {
    const room = this.#rooms.get(this.#selected), { x, y, zoom } = this.#view;
    return room ? [x + room.x * CELL.x * zoom, y + room.y * CELL.y * zoom] : [this.#canvas.clientWidth / 2, this.#canvas.clientHeight / 2];
  }

  /** @param {number} factor The point of the canvas at atX and atY stays still. */
  #zoom(factor, [atX, atY] = this.#pivot()) {
    this.#moved = true;
    const { x, y, zoom } = this.#view, next = Math.min(Math.max(zoom * factor, LEAST_ZOOM), MOST_ZOOM);
    this.#look(atX - ((atX - x) * next) / zoom, atY - ((atY - y) * next) / zoom, next);
  }

  /** @param {PointerEvent} event */
  #cellAt({ clientX, clientY }) {
    const { left, top } = this.#canvas.getBoundingClientRect(), { x, y, zoom } = this.#view;
    return { x: (clientX - left - x) / zoom / CELL.x, y: (clientY - top - y) / zoom / CELL.y };
  }

  /** @param {{ x: number, y: number }} cell */
  #roomAt({ x, y }) {
    return [...this.#rooms.values()].find((room) => room.x === Math.round(x) && room.y === Math.round(y));
  }

  /** @param {PointerEvent} down starts a click, a drag from a room, or a pan */
  #press(down) {
    if (down.button !== 0 || !down.isPrimary) return;
    /** @type {SVGElement | null} */ const target = /** @type {Element} */ (down.target).closest("[data-room]");
    const from = target?.matches(".room") ? this.#rooms.get(target.dataset.room ?? "") : undefined;
    const start = this.#view, gesture = new AbortController();
    let dragged = false;
    /** @type {(type: string, listener: (event: PointerEvent) => void) => void} */
    const on = (type, listener) => this.#canvas.addEventListener(type, listener, { signal: gesture.signal });
    this.#canvas.setPointerCapture(down.pointerId);
    on("pointermove", (move) => {
      const dx = move.clientX - down.clientX, dy = move.clientY - down.clientY;
      dragged ||= Math.hypot(dx, dy) > SLACK;
      this.#moved ||= dragged && !from;
      if (dragged && from) this.#stretch(from, this.#cellAt(move));
      else if (dragged) this.#look(start.x + dx, start.y + dy, start.zoom);
    });
    on("pointerup", (up) => {
      const cell = this.#cellAt(up), to = this.#roomAt(cell), { room, direction } = target?.dataset ?? {};
      if (dragged && from && to !== from) this.#actions.connect(from, bearing((to ?? cell).x - from.x, (to ?? cell).y - from.y), to);
      else if (!dragged && room) direction ? this.#actions.door(room, direction) : this.#actions.room(room);
    });
    on("lostpointercapture", () => {
      gesture.abort();
      this.#band.setAttribute("visibility", "hidden");
    });
  }

  /**
   * @param {Room} from
   * @param {{ x: number, y: number }} to
   */
  #stretch(from, to) {
    const ends = { x1: from.x * CELL.x, y1: from.y * CELL.y, x2: to.x * CELL.x, y2: to.y * CELL.y, visibility: "visible" };
    for (const [name, value] of Object.entries(ends)) this.#band.setAttribute(name, value);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const from = this.#rooms.get(/** @type {SVGElement} */ (event.target).dataset.room ?? ""), direction = ARROWS[event.key];
    if (!from || event.ctrlKey || event.metaKey || event.altKey) return;
    const [dx, dy] = COMPASS[direction] ?? [];
    if (direction && event.shiftKey) this.#actions.connect(from, direction, this.#roomAt({ x: from.x + dx, y: from.y + dy }));
    else if (direction) this.#step(from, dx, dy);
    else if (event.key === "Enter" || event.key === " ") this.#actions.room(from.id, true);
    else if (event.key === "+" || event.key === "=") this.#zoom(ZOOM_STEP);
    else if (event.key === "-") this.#zoom(1 / ZOOM_STEP);
    else return;
    event.preventDefault();
  }

  /**
   * Moves the focus to the nearest room on one side.
   * @param {Room} from
   * @param {number} dx
   * @param {number} dy
   */
  #step(from, dx, dy) {
    const ahead = (/** @type {Room} */ { x, y }) => (x - from.x) * dx + (y - from.y) * dy;
    const cost = (/** @type {Room} */ room) => ahead(room) + 2 * Math.abs((room.x - from.x) * dy + (room.y - from.y) * dx);
    const [next] = [...this.#rooms.values()].filter((room) => ahead(room) > 0).sort((a, b) => cost(a) - cost(b));
    if (!next) return;
    this.#reveal(next);
    this.#box(next.id)?.focus({ preventScroll: true });
  }
}
