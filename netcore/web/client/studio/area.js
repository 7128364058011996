// The view for building an area: its map, the details of what is chosen, and a preview.

import { ask } from "./connection.js";
import { attempt, button, fill, h, refill, select, tell } from "./elements.js";
import { Inspector } from "./inspector.js";
import { AreaMap } from "./map.js";
import { define, Model } from "./model.js";
import { askToMake } from "./pickers.js";
import { includes, state } from "./state.js";
import { askToDig, askToFound, askToLink } from "./steps.js";

/** @typedef {import("./panels.js").Choice} Choice */

export class AreaView {
  /** @type {{ id: string, name: string, rooms: number }[]} */ #areas = [];
  /** The revision that shows, or 0 before any area does. */
  #revision = 0;
  #staffInputs = 0;
  #model = new Model(() => this.#drawArea());
  #inspector = new Inspector(this.#model, (choice) => this.#choose(choice));
  #map = new AreaMap({
    room: (room, byKey) => attempt(async () => {
      await this.#choose({ room });
      if (byKey) this.#inspector.focus();
    }),
    door: (room, door) => attempt(() => this.#choose({ room, door })),
    connect: (from, direction, to) => attempt(() => this.#connect(from, direction, to)),
  });
  #menu = h("select", { "aria-label": "Area", change: () => attempt(() => this.#chooseArea(this.#menu.value)) });
  #bar = h("div", { class: "bar" });
  #none = h("p", { class: "empty", hidden: true });

  element = h("div", { class: "view area" },
    h("div", { class: "column" }, this.#bar, this.#none, this.#map.element, this.#map.help, this.#inspector.preview), this.#inspector.element);

  constructor() {
    this.#inspector.element.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => event.key === "Escape" && this.#map.focus());
  }

  get unsaved() {
    return this.#inspector.unsaved;
  }

  /**
   * @param {string} place is an area's id, and perhaps a "#" and the id of a room or thing in it
   * @returns {Promise<void>}
   */
  async show(place) {
    const [area, id] = place.split("#");
    await this.#listAreas();
    if (this.#revision && !place) return this.refresh();
    const here = area || (await define(state.room).catch(() => null))?.area;
    const wanted = this.#areas.find((one) => one.id === here) ?? this.#areas[0];
    if (!wanted || !(await this.#inspector.mayLeave())) return;
    if (!this.#revision || wanted.id !== this.#model.id) await this.#enter(wanted.id);
    await this.#open(this.#model.room(id) ? { room: id } : this.#model.thing(id) ? { thing: id } : {}, false);
  }

  async refresh() {
    if (!this.#revision) return this.show("");
    this.#map.showPlayer(state.room);
    if (this.#revision === state.revision && this.#staffInputs === state.staffInputs) return;
    [this.#revision, this.#staffInputs] = [state.revision, state.staffInputs];
    await this.#listAreas();
    await this.#model.load();
    await (this.#exists(this.#inspector.choice) ? this.#inspector.reload() : this.#open({}, false));
  }

  /** @param {() => Promise<void>} undo */
  undo(undo) {
    return this.#model.restocking(async () => {
      await undo();
      await this.#model.load();
    });
  }

  /**
   * @param {import("./model.js").Room} from
   * @param {string} direction
   * @param {import("./model.js").Room} [to]
   */
  async #connect(from, direction, to) {
    if (to && from.exits[direction] === to.id) return tell(`${from.name} leads ${direction} to ${to.name} already.`);
    if (!(await this.#inspector.mayLeave())) return;
    const dug = to ? void (await askToLink(this.#model, from, direction, to.id)) : await askToDig(this.#model, from, direction);
    await this.#open({ room: dug || from.id });
    this.#map.focus();
  }

  /** @param {Choice} choice */
  #exists({ room, door, thing, reset }) {
    if (reset) return this.#model.resets.some((other) => JSON.stringify(other) === JSON.stringify(reset));
    if (room) return Boolean(door ? this.#model.room(room)?.exits[door] : this.#model.room(room));
    return !thing || Boolean(this.#model.thing(thing));
  }

  async #listAreas() {
    [this.#areas, this.#model.forms] = [await ask("areas"), await ask("forms")];
    fill(this.#menu, ...select(this.#areas.map(({ id, name }) => [id, name && name !== id ? `${name} (${id})` : id || "No area"])).children);
    this.#menu.value = this.#model.id;
    refill(this.#bar, this.#areas.length > 0 && this.#menu, includes("builder") && button("New area", () => this.#found()), this.#map.tools);
    this.#map.element.hidden = this.#map.help.hidden = this.#map.tools.hidden = this.#inspector.element.hidden = !this.#areas.length;
    if (this.#areas.length) return;
    this.#none.textContent = includes("builder") ? "This game has no rooms yet." : "No area has been given to you yet. Ask an admin for one.";
    this.#none.hidden = false;
  }

  async #found() {
    if (!(await this.#inspector.mayLeave())) return;
    const room = await askToFound(this.#model, this.#areas.map(({ id }) => id));
    if (!room) return;
    await this.#listAreas();
    await this.#enter(this.#model.id);
    await this.#open({ room });
  }

  /** @param {string} id */
  async #chooseArea(id) {
    if (await this.#inspector.mayLeave()) {
      await this.#enter(id);
      await this.#open({});
    }
    this.#menu.value = this.#model.id;
  }

  /** @param {string} id */
  async #enter(id) {
    await this.#model.load(id);
    [this.#revision, this.#menu.value] = [state.revision, id];
    this.#map.start(state.room);
  }

  /** @param {Choice} choice may be in another area */
  async #choose(choice) {
    if (!(await this.#inspector.mayLeave())) return;
    const id = choice.room ?? choice.thing;
    if (id !== undefined && !this.#model.room(id) && !this.#model.thing(id)) await this.#enter((await define(id)).area);
    await this.#open(choice);
  }

  /** @param {Choice} choice If it is a step, Back returns to what was chosen before. */
  async #open(choice, isStep = true) {
    await this.#inspector.show(choice);
    if (this.#inspector.choice !== choice) return;
    const address = `#map/${encodeURIComponent([this.#model.id, choice.room ?? choice.thing ?? ""].join("#"))}`;
    if (address !== location.hash && !this.element.hidden) history[isStep ? "pushState" : "replaceState"](null, "", address);
    this.#map.select(choice.room ?? choice.reset?.entry.room ?? "");
  }

  #drawArea() {
    this.#map.draw(this.#model.area);
    this.#map.showPlayer(state.room);
    this.#inspector.drawRest();
    this.#none.hidden = this.#model.area.rooms.length > 0;
    fill(this.#none, button("Make the first room", async () => {
      const room = await askToMake(this.#model, "room");
      if (room) await this.#choose({ room });
    }, { class: "primary" }));
  }
}
