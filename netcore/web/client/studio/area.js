// The view for building an area: its map, the details of what is chosen, and a preview.

import { ask } from "./connection.js";
import { attempt, button, fill, h, refill, select } from "./elements.js";
import { Inspector } from "./inspector.js";
import { AreaMap } from "./map.js";
import { define, Model } from "./model.js";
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
    room: (room) => attempt(() => this.#choose({ room })),
    door: (room, door) => attempt(() => this.#choose({ room, door })),
    connect: (from, direction, to) => attempt(async () => {
      if (!(await this.#inspector.mayLeave())) return;
      const dug = to ? void (await askToLink(this.#model, from, direction, to.id)) : await askToDig(this.#model, from, direction);
      await this.#choose({ room: dug || from.id });
    }),
  });
  #menu = h("select", { "aria-label": "Area", change: () => attempt(() => this.#chooseArea(this.#menu.value)) });
  #bar = h("div", { class: "bar" });
  #none = h("p", { class: "empty", hidden: true });

  element = h("div", { class: "view area" },
    h("div", { class: "column" }, this.#bar, this.#none, this.#map.element, this.#inspector.preview), this.#inspector.element);

  get unsaved() {
    return this.#inspector.unsaved;
  }

  /**
   * @param {string} place is an area's id
   * @returns {Promise<void>}
   */
  async show(place) {
    await this.#listAreas();
    if (this.#revision && (!place || place === this.#model.id)) return this.refresh();
    const here = place || (await define(state.room).catch(() => null))?.area;
    const wanted = this.#areas.find(({ id }) => id === here) ?? this.#areas[0];
    if (wanted) await this.#chooseArea(wanted.id);
  }

  async refresh() {
    if (!this.#revision) return this.show("");
    const revised = this.#revision !== state.revision;
    if (!revised && this.#staffInputs === state.staffInputs) return this.#map.showPlayer(state.room);
    [this.#revision, this.#staffInputs] = [state.revision, state.staffInputs];
    await this.#listAreas();
    await this.#model.load();
    await (this.#exists(this.#inspector.choice) ? this.#inspector.reload() : this.#open({}));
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
    refill(this.#bar, this.#areas.length > 0 && this.#menu, includes("builder") && button("New area", () => this.#found()));
    this.#none.textContent = includes("builder") ? "This game has no rooms yet." : "No area has been given to you yet. Ask an admin for one.";
    this.#none.hidden = this.#areas.length > 0;
    this.#map.element.hidden = this.#inspector.element.hidden = !this.#areas.length;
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
    history.replaceState(null, "", `#map/${encodeURIComponent(id)}`);
    this.#map.fit();
  }

  /** @param {Choice} choice may be in another area */
  async #choose(choice) {
    if (!(await this.#inspector.mayLeave())) return;
    const id = choice.room ?? choice.thing;
    if (id !== undefined && !this.#model.room(id) && !this.#model.thing(id)) await this.#enter((await define(id)).area);
    await this.#open(choice);
  }

  /** @param {Choice} choice */
  async #open(choice) {
    await this.#inspector.show(choice);
    this.#map.select(choice.room ?? choice.reset?.entry.room ?? "");
  }

  #drawArea() {
    this.#map.draw(this.#model.area);
    this.#map.showPlayer(state.room);
    this.#inspector.drawRest();
  }
}
