// The area that is being built, and the edits that each of a builder's deeds stands for.

import { ask } from "./connection.js";
import { opposite, wayBack } from "./directions.js";
import { listOf, tell } from "./elements.js";
import { state } from "./state.js";

/**
 * @typedef {object} Room
 * @property {string} id
 * @property {string} name
 * @property {number} x
 * @property {number} y
 * @property {Record<string, string>} exits
 * @property {Record<string, string>} doors how each starts, by direction
 * @property {Record<string, number>} [placed] how many of each thing its file puts there once
 * @property {string} [area] the definition whose resets it has
 * @property {boolean} [start]
 */
/** @typedef {{ id: string, name: string, form: string, shop?: boolean }} Thing */
/** @typedef {{ rooms: Room[], things: Thing[], beyond: Record<string, string> }} Area */
/** @typedef {{ id: string, area: string, file: string, line: number, fields: Record<string, any>, computed: string[] }} Definition */
/** @typedef {{ owner: string, entry: Record<string, any> }} Reset An entry, and the definition that lists it. */
/** @typedef {{ id: string, make?: string, remove?: boolean, unplace?: string, path?: string[], item?: boolean, from?: any, to?: any }} Edit */

/** @param {string} name */
export const slug = (name) => name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/^(an?|the|some) /, "")
  .replace(/[^a-z0-9]+/g, "-").slice(0, 40).replace(/^-|-$/g, "");

/** @type {(id: string, path: string[], from: any, to: any) => Edit} */
export const set = (id, path, from, to) => ({ id, path, from: from ?? null, to: to ?? null });

/** @type {(id: string) => Promise<Definition>} */
export const define = (id) => ask("definition", { id });

/** @type {(id: string, from: any, to: any) => Edit} */
const setReset = (id, from, to) => ({ ...set(id, ["resets"], from, to), item: true });

export class Model {
  #changed;
  id = "";
  /** @type {Area} */ area = { rooms: [], things: [], beyond: {} };
  /** @type {Reset[]} */ resets = [];
  /** @type {Record<string, import("./controls.js").Field[]>} */ forms = {};
  /** @type {Map<string, string>} the names of what has been found in other areas */ elsewhere = new Map();

  /** @param {() => void} changed is called when the area has been loaded, and differs */
  constructor(changed) {
    this.#changed = changed;
  }

  /** Reads an area, or this one again. */
  async load(id = this.id) {
    /** @type {Area} */ const area = await ask("area", { id });
    const resets = [];
    for (const { id: owner } of area.things.filter(({ form }) => form === "area")) {
      resets.push(...listOf((await define(owner)).fields.resets).map((entry) => ({ owner, entry })));
    }
    const differs = JSON.stringify([id, area, resets]) !== JSON.stringify([this.id, this.area, this.resets]);
    Object.assign(this, { id, area, resets });
    if (differs) this.#changed();
  }

  /** The definition that has the area's name and resets, if there is one. */
  get owner() {
    return this.area.things.find(({ form }) => form === "area");
  }

  /** @param {string} id */
  room = (id) => this.area.rooms.find((room) => room.id === id);
  /** @param {string} id */
  thing = (id) => this.area.things.find((thing) => thing.id === id);
  /** @param {string} id */
  nameOf = (id) => (this.room(id) ?? this.thing(id))?.name ?? this.area.beyond[id] ?? this.elsewhere.get(id) ?? id;

  /**
   * @param {string[]} ids
   * @returns {[string, string][]} each with its name, in order of those. Namesakes have their ids too.
   */
  labels(ids) {
    const names = ids.map(this.nameOf), isUnique = (/** @type {string} */ name) => names.indexOf(name) === names.lastIndexOf(name);
    /** @type {[string, string][]} */ const labels = ids.map((id, i) => [id, isUnique(names[i]) ? names[i] : `${names[i]} (${id})`]);
    return labels.sort((a, b) => a[1].localeCompare(b[1]));
  }

  /**
   * Makes one revision.
   * @param {string} summary
   * @param {Edit[]} edits
   */
  async change(summary, edits) {
    state.revision = (await ask("change", { summary, edits })).revision;
    await this.load();
    tell(`${summary}.`);
  }

  /**
   * @param {"room" | "thing"} make
   * @param {Record<string, any>} fields
   * @returns {[string, Edit[]]} a free id, and the edits that define it
   */
  #define(make, fields) {
    const stem = `${this.id ? `${this.id}/` : ""}${slug(fields.name) || make}`;
    let id = stem;
    for (let n = 2; this.room(id) || this.thing(id) || id === `${this.id}/area`; n++) id = `${stem}-${n}`;
    return [id, [{ id, make }, ...Object.entries(fields).map(([name, value]) => set(id, [name], null, value))]];
  }

  /**
   * @param {"room" | "thing"} make
   * @param {Record<string, any>} fields
   * @returns {Promise<string>} its id
   */
  async make(make, fields) {
    const area = make === "room" && this.owner?.id;
    const [id, edits] = this.#define(make, area ? { ...fields, area } : fields);
    await this.change(`Made ${fields.name}`, edits);
    return id;
  }

  /**
   * Starts an area with its first room.
   * @param {string} id
   * @param {string} name
   * @param {string} roomName
   */
  async found(id, name, roomName) {
    await this.load(id);
    const area = `${id}/area`, [room, edits] = this.#define("room", { name: roomName, area });
    await this.change(`Started ${name}`, [{ id: area, make: "thing" }, set(area, ["name"], null, name), set(area, ["resets"], null, []), ...edits]);
    return room;
  }

  /**
   * @param {Room} from
   * @param {string} direction
   * @param {string} name
   * @param {boolean} back
   * @returns {Promise<string>} the new room's id
   */
  async dig(from, direction, name, back) {
    const [id, edits] = this.#define("room", from.area ? { name, area: from.area } : { name });
    if (back) edits.push(set(id, ["exits", opposite(direction)], null, from.id));
    await this.change(`Dug ${name}`, [...edits, set(from.id, ["exits", direction], null, id)]);
    return id;
  }

  /**
   * @param {Room} from
   * @param {string} direction
   * @param {string} to
   * @param {boolean} back
   */
  async link(from, direction, to, back) {
    const edits = [set(from.id, ["exits", direction], null, to)], { fields } = await define(to), taken = fields.exits?.[opposite(direction)];
    if (back && taken && taken !== from.id) {
      throw new Error(`${fields.name ?? to} has an exit ${opposite(direction)} already. Choose another direction, or no exit back.`);
    }
    if (back && !taken) edits.push(set(to, ["exits", opposite(direction)], null, from.id));
    await this.change(`Linked ${from.name} to ${fields.name ?? to}`, edits);
  }

  /**
   * @param {string} id
   * @param {string} direction
   * @returns {Promise<[Definition, string][]>} an exit's room and direction, and those of the way back if it may be edited
   */
  async sides(id, direction) {
    const near = await define(id), to = near.fields.exits?.[direction];
    const far = to && to !== id && await define(to).catch(() => null), back = far && wayBack(far.fields.exits, id, direction);
    return back ? [[near, direction], [far, back]] : [[near, direction]];
  }

  /**
   * @param {[Definition, string][]} sides
   * @returns {Edit[]} those that remove each exit, with its door and its view
   */
  #unlink(sides) {
    return sides.flatMap(([{ id, fields }, direction]) => ["exits", "doors", "exit_descs"]
      .filter((name) => fields[name]?.[direction]).map((name) => set(id, [name, direction], fields[name][direction], null)));
  }

  /**
   * @param {string} id
   * @param {string} direction
   */
  async unlink(id, direction) {
    const sides = await this.sides(id, direction);
    const resets = this.resets.filter(({ entry }) => sides.some(([side, way]) => entry.room === side.id && entry.door === way));
    await this.change(`Removed the exit ${direction} from ${this.nameOf(id)}`,
      [...this.#unlink(sides), ...resets.map(({ owner, entry }) => setReset(owner, entry, null))]);
  }

  /** @param {string} id is a room or thing to remove, with the area's exits to it and its resets */
  async remove(id) {
    const room = this.room(id), edits = [];
    for (const other of room ? new Set([...this.area.rooms.filter(({ exits }) => Object.values(exits).includes(id)).map((r) => r.id),
      ...Object.values(room.exits)]) : []) {
      const neighbour = other !== id && await define(other).catch(() => null);
      if (!neighbour) continue;
      const ways = Object.keys(neighbour.fields.exits ?? {}).filter((way) => neighbour.fields.exits[way] === id);
      edits.push(...this.#unlink(ways.map((way) => [neighbour, way])));
    }
    for (const { id: place, placed } of this.area.rooms) {
      for (const [kind, count] of Object.entries(placed ?? {})) {
        if (place === id || kind === id) edits.push(...Array(count).fill({ id: place, unplace: kind }));
      }
    }
    const resets = this.resets.filter(({ entry }) => entry.room === id || entry.spawn === id);
    await this.change(`Removed ${this.nameOf(id)}`, [...edits, ...resets.map(({ owner, entry }) => setReset(owner, entry, null)), { id, remove: true }]);
  }

  /**
   * @param {Room} room
   * @returns {Promise<[string, Edit[]]>} the definition that has a room's resets, and any edits that make it so
   */
  async #ownerFor(room) {
    if (room.area && (this.thing(room.area) || await define(room.area).catch(() => null))) return [room.area, []];
    const owner = this.owner?.id ?? `${this.id}/area`;
    return [owner, [...(this.thing(owner) ? [] : [{ id: owner, make: "thing" }]), set(room.id, ["area"], room.area, owner)]];
  }

  /**
   * Adds, changes or removes a reset, and carries it out.
   * @param {Reset | null} old
   * @param {Record<string, any> | null} entry
   */
  async reset(old, entry) {
    const room = entry && entry.room !== old?.entry.room && this.room(entry.room);
    const [owner, edits] = room ? await this.#ownerFor(room) : [old?.owner ?? "", []];
    if (!owner) throw new Error("Choose a room of this area.");
    if (old && old.owner !== owner) edits.push(setReset(old.owner, old.entry, null));
    edits.push(setReset(owner, old?.owner === owner ? old.entry : null, entry));
    const { spawn, door, room: place } = entry ?? old?.entry ?? {}, what = spawn ? this.nameOf(spawn) : `the door ${door}`;
    const summary = !entry ? `Took ${what} out of` : old ? `Changed the reset of ${what} in` : `Put ${what} in`;
    await this.restocking(() => this.change(`${summary} ${this.nameOf(place)}`, edits));
  }

  /** @param {() => Promise<unknown>} step If it changes the resets, their rooms are brought into line at once. */
  async restocking(step) {
    const texts = () => new Set(this.resets.map(({ entry }) => JSON.stringify(entry))), before = texts();
    await step();
    const after = texts();
    for (const text of new Set([...before, ...after])) {
      const { room, spawn } = JSON.parse(text);
      if (before.has(text) === after.has(text) || !this.room(room)) continue;
      await ask("restock", { id: room, without: before.has(text) ? spawn : undefined });
    }
  }
}
