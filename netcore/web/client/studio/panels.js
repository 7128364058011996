// What shows beside the map for each thing that can be chosen: an area, room, door, thing or reset.

import { command, focusPlay } from "./connection.js";
import { controls, same } from "./controls.js";
import { button, h } from "./elements.js";
import { define, set } from "./model.js";
import { askToMake } from "./pickers.js";
import { askToDig, askToLink, askToPlace, askToRemove, saveOverTheirs } from "./steps.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").Definition} Definition */
/** @typedef {import("./model.js").Reset} Reset */
/** @typedef {import("./elements.js").Child} Child */

/** @typedef {{ room?: string, door?: string, thing?: string, reset?: Reset }} Choice With nothing set, it is the area. */
/** @typedef {(choice: Choice) => Promise<unknown>} Choose */

/**
 * @typedef {object} Panel
 * @property {string} title
 * @property {Definition} [source]
 * @property {Form} [form]
 * @property {() => Child[]} [rest] what follows the form; it is drawn again whenever the area changes
 * @property {HTMLElement[]} [buttons]
 */

/**
 * @typedef {object} Form
 * @property {HTMLElement} element
 * @property {() => boolean} edited
 * @property {boolean} [isNew] there is something to save though nothing has been edited
 * @property {() => Promise<Choice | void>} save may say what to show next
 * @property {() => object} [preview] the request that shows it as a player would see it
 */

/** Fields that have panels of their own. */
const APART = ["exits", "doors", "resets", "creature", "area"];

/**
 * @param {Model} model
 * @param {string} kind
 * @param {Definition} definition
 * @returns {Form}
 */
function fieldsForm(model, kind, { id, fields, computed }) {
  const offered = model.forms[kind].filter(({ name }) => !APART.includes(name));
  const { element, value } = controls(model, offered, fields, computed);
  const changed = () => offered.filter(({ name }) => !same(value()[name], fields[name]));
  function edits() {
    const now = value();
    return changed().flatMap(({ name, many, type }) => {
      const [old, next] = [fields[name], now[name]];
      if (many !== "map" && !(model.forms[type] && old && next)) return [set(id, [name], old, next)];
      return Object.keys({ ...old, ...next }).filter((key) => !same(old?.[key], next?.[key]))
        .map((key) => set(id, [name, key], old?.[key], next?.[key]));
    });
  }
  return {
    element,
    edited: () => changed().length > 0,
    save: () => saveOverTheirs(model, `Changed ${value().name ?? id}`, edits()),
    preview: kind === "area" ? undefined : () => ({ id, fields: Object.fromEntries(changed().map(({ name }) => [name, value()[name] ?? false])) }),
  };
}

/**
 * @param {string} title
 * @param {Child[][]} rows
 * @param {Child[]} buttons
 */
const section = (title, rows, ...buttons) => h("section", { class: "stack" }, h("h3", {}, title),
  rows.length > 0 && h("ul", { class: "rows" }, ...rows.map((row) => h("li", {}, ...row))),
  buttons.some(Boolean) && h("div", { class: "row" }, ...buttons));

/** @type {(label: string, choose: Choose, choice: Choice) => HTMLElement} */
const link = (label, choose, choice) => button(label, () => choose(choice), { class: "link" });

/** @type {(label: string, action: () => unknown, name?: string) => HTMLElement} */
const small = (label, action, name) => button(label, action, { class: "small", "aria-label": name });

/**
 * @param {Model} model
 * @param {Choose} choose
 * @param {(entry: Record<string, any>) => boolean} wanted
 * @param {(entry: Record<string, any>) => Child} label
 * @returns {Child[][]}
 */
const resetRows = (model, choose, wanted, label) => model.resets.filter(({ entry }) => wanted(entry)).map((reset) => [
  label(reset.entry), reset.entry.count > 1 && h("span", { class: "note" }, `× ${reset.entry.count}`),
  small("Edit", () => choose({ reset }), `Edit the reset of ${subjectOf(model, reset.entry)} in ${model.nameOf(reset.entry.room)}`)]);

/** @type {(model: Model, entry: Record<string, any>) => string} */
const subjectOf = (model, entry) => (entry.spawn ? model.nameOf(entry.spawn) : `the door ${entry.door}`);

/**
 * @param {Model} model
 * @param {Choose} choose
 * @returns {Promise<Panel>}
 */
async function areaPanel(model, choose) {
  const source = model.owner && await define(model.owner.id);
  /** @type {(title: string, kind: "room" | "thing" | "creature", items: { id: string, name: string }[]) => HTMLElement} */
  function listing(title, kind, items) {
    const open = (/** @type {string} */ id) => (kind === "room" ? { room: id } : { thing: id });
    return section(title, model.labels(items.map(({ id }) => id)).map(([id, name]) => [link(name, choose, open(id))]),
      small(`New ${kind}`, async () => {
        const id = await askToMake(model, kind);
        if (id) await choose(open(id));
      }));
  }
  /** @param {string} kind */
  const things = (kind) => model.area.things.filter(({ form }) => form === kind);
  return {
    title: source?.fields.name ?? (model.id || "Rooms in no area"), source, form: source && fieldsForm(model, "area", source),
    rest: () => [listing("Rooms", "room", model.area.rooms), listing("Creatures", "creature", things("creature")), listing("Things", "thing", things("thing"))],
  };
}

/**
 * @param {Model} model
 * @param {Choose} choose
 * @param {string} id
 * @returns {Promise<Panel>}
 */
async function roomPanel(model, choose, id) {
  const source = await define(id);
  function rest() {
    const room = model.room(id);
    if (!room) return [];
    const exits = Object.entries(room.exits).map(([way, to]) => [
      h("span", { class: "way" }, way), link(model.nameOf(to), choose, { room: to }),
      small(room.doors[way] ? `Door: ${room.doors[way]}` : "Add door", () => choose({ room: id, door: way }), `${room.doors[way] ? "Door" : "Add door"} ${way}`),
      button("×", () => askToRemove(`Remove the exit ${way}?`, "The way back and any door go with it.", () => model.unlink(id, way)),
        { class: "quiet", "aria-label": `Remove the exit ${way}` })]);
    const placed = Object.entries(room.placed ?? {}).map(([kind, count]) => [
      link(model.nameOf(kind), choose, { thing: kind }), h("span", { class: "note" }, count > 1 ? `× ${count}, put here once` : "put here once"),
      button("×", () => askToRemove(`Take ${model.nameOf(kind)} out?`, "If a player has taken it, they keep it.",
        () => model.change(`Took ${model.nameOf(kind)} out of ${room.name}`, [{ id, unplace: kind }])),
      { class: "quiet", "aria-label": `Take ${model.nameOf(kind)} out` })]);
    const stocked = resetRows(model, choose, (entry) => entry.room === id,
      (entry) => (entry.spawn ? link(model.nameOf(entry.spawn), choose, { thing: entry.spawn }) : h("span", {}, subjectOf(model, entry))));
    async function dig() {
      const dug = room && await askToDig(model, room);
      if (dug) await choose({ room: dug });
    }
    return [section("Exits", exits, small("Dig", dig), small("Link", () => askToLink(model, room))),
      section("In this room", [...stocked, ...placed], small("Put something here", () => askToPlace(model, { room: id })))];
  }
  return {
    title: model.nameOf(id), source, form: fieldsForm(model, "room", source), rest,
    buttons: [
      button("Go there", async () => {
        await command(`@goto ${id}`);
        focusPlay();
      }),
      button("Remove", () => askToRemove(`Remove ${model.nameOf(id)}?`, "Its exits and resets go with it.", () => model.remove(id))),
    ],
  };
}

/**
 * @param {Model} model
 * @param {Choose} choose
 * @param {string} id
 * @param {string} direction
 * @returns {Promise<Panel>}
 */
async function doorPanel(model, choose, id, direction) {
  const sides = await model.sides(id, direction), [[source]] = sides;
  /** @type {(side: [Definition, string]) => Record<string, any> | undefined} */
  const doorAt = ([{ fields }, way]) => fields.doors?.[way] || undefined;
  const old = doorAt(sides[0]), start = sides.map(doorAt).find(Boolean) ?? { name: "a door", closed: true };
  const prefix = `doors.${direction}.`, computed = source.computed.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length));
  const { element, value } = controls(model, model.forms.door, start, computed);
  /** @param {[Definition, string]} side keeps what is its own, and takes what has been changed */
  function edited(side) {
    const now = value(), changed = Object.keys({ ...start, ...now }).filter((name) => !same(start[name], now[name]));
    return { ...(doorAt(side) ?? start), ...Object.fromEntries(changed.map((name) => [name, now[name]])) };
  }
  /** @type {(summary: string, next: (side: [Definition, string]) => any) => Promise<void>} */
  const change = (summary, next) => saveOverTheirs(model, `${summary} the door ${direction} of ${model.nameOf(id)}`,
    sides.map((side) => set(side[0].id, ["doors", side[1]], doorAt(side), next(side))));
  return {
    title: `The door ${direction} of ${model.nameOf(id)}`, source,
    form: {
      element,
      edited: () => !same(value(), start),
      save: () => change(old ? "Changed" : "Hung", edited),
      isNew: !old,
      preview: () => ({ id, door: direction, fields: { doors: { ...source.fields.doors, [direction]: value() } } }),
    },
    rest: () => [h("p", { class: "note" }, sides.length > 1 ? "Changes are made to both sides." : "It has only this side."),
      h("p", {}, link(`Back to ${model.nameOf(id)}`, choose, { room: id }))],
    buttons: old ? [button("Remove", () => askToRemove("Remove the door?", "The exit stays.", () => change("Removed", () => null)))] : [],
  };
}

/**
 * @param {Model} model
 * @param {Choose} choose
 * @param {string} id
 * @returns {Promise<Panel>}
 */
async function thingPanel(model, choose, id) {
  const source = await define(id);
  function rest() {
    const placed = model.area.rooms.filter((room) => room.placed?.[id])
      .map((room) => [link(room.name, choose, { room: room.id }), h("span", { class: "note" }, "put there once")]);
    const stocked = resetRows(model, choose, (entry) => entry.spawn === id, (entry) => link(model.nameOf(entry.room), choose, { room: entry.room }));
    return [section("Where it is", [...stocked, ...placed], small("Put it somewhere", () => askToPlace(model, { spawn: id })))];
  }
  return {
    title: model.nameOf(id), source, form: fieldsForm(model, source.fields.creature ? "creature" : "thing", source), rest,
    buttons: [button("Remove", () => askToRemove(`Remove ${model.nameOf(id)}?`, "Its resets go with it.", () => model.remove(id)))],
  };
}

/**
 * @param {Model} model
 * @param {Reset} reset
 * @returns {Promise<Panel>}
 */
async function resetPanel(model, reset) {
  const { entry } = reset, { element, value } = controls(model, model.forms.reset, entry);
  return {
    title: `The reset of ${subjectOf(model, entry)}`, source: await define(reset.owner),
    form: {
      element,
      edited: () => !same(value(), entry),
      async save() {
        if (!value().room || !value().spawn === !value().door) throw new Error("A reset needs a room, and either a thing or a door.");
        await model.reset(reset, value());
        return { room: value().room };
      },
      preview: entry.spawn ? () => ({ id: entry.room, reset: value() }) : undefined,
    },
    buttons: [button("Remove", () => askToRemove("Remove the reset?", "What it has left in the room goes too.", () => model.reset(reset, null)))],
  };
}

/**
 * @param {Model} model
 * @param {Choose} choose
 * @param {Choice} choice
 * @returns {Promise<Panel>}
 */
export function panelFor(model, choose, { room, door, thing, reset }) {
  if (reset) return resetPanel(model, reset);
  if (room) return door ? doorPanel(model, choose, room, door) : roomPanel(model, choose, room);
  return thing ? thingPanel(model, choose, thing) : areaPanel(model, choose);
}
