// The dialogs for building steps that need only an answer or two.

import { same } from "./controls.js";
import { DIRECTIONS } from "./directions.js";
import { dialog, h, labelled, nameInput, select } from "./elements.js";
import { define, slug } from "./model.js";
import { picker } from "./pickers.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").Room} Room */

/**
 * @param {Room} from
 * @param {string} direction
 * @returns {{ fields: HTMLElement[], way: HTMLSelectElement, back: HTMLInputElement }}
 */
function exitFields(from, direction) {
  const free = DIRECTIONS.filter((name) => !from.exits[name]);
  const way = select([["", "Choose…"], ...free.map((name) => /** @type {[string, string]} */ ([name, name]))], direction, { required: true });
  const back = h("input", { type: "checkbox", checked: true });
  const taken = from.exits[direction] && h("small", {}, `${from.name} has an exit ${direction} already.`);
  return { way, back, fields: [h("div", {}, labelled("Direction", way), taken), h("label", { class: "flag" }, back, "With an exit back")] };
}

/**
 * @param {Model} model
 * @param {Room} from
 * @param {string} [direction]
 * @returns {Promise<string>} the new room's id, or ""
 */
export async function askToDig(model, from, direction = "") {
  const name = nameInput("The Cellar"), { fields, way, back } = exitFields(from, direction);
  let id = "";
  await dialog(`Dig from ${from.name}`, [labelled("Name of the new room", name), ...fields], "Dig", async () => {
    id = await model.dig(from, way.value, name.value.trim(), back.checked);
  });
  return id;
}

/**
 * @param {Model} model
 * @param {Room} from
 * @param {string} [direction]
 * @param {string} [to]
 */
export function askToLink(model, from, direction = "", to = undefined) {
  const room = picker(model, "room", to, from.id), { fields, way, back } = exitFields(from, direction);
  room.element.toggleAttribute("required");
  return dialog(`Link from ${from.name}`, [labelled("To", room.element), ...fields], "Link",
    () => model.link(from, way.value, room.value(), back.checked));
}

/**
 * Adds a reset, for a room or for a thing.
 * @param {Model} model
 * @param {{ room?: string, spawn?: string }} given
 */
export function askToPlace(model, given) {
  const choice = picker(model, given.room ? "creature" : "room", undefined);
  choice.element.toggleAttribute("required");
  const title = given.room ? `Put something in ${model.nameOf(given.room)}` : `Put ${model.nameOf(given.spawn ?? "")} somewhere`;
  return dialog(title, [labelled(given.room ? "What" : "Where", choice.element), h("small", {}, "If it is taken or killed, it comes back when the area resets.")],
    "Put", () => model.reset(null, { spawn: given.spawn ?? choice.value(), room: given.room ?? choice.value() }));
}

/**
 * @param {Model} model
 * @param {string[]} taken the ids of the areas that there are
 * @returns {Promise<string>} the id of its first room, or ""
 */
export async function askToFound(model, taken) {
  const name = nameInput("The Old Mill"), room = nameInput("Mill Yard");
  const id = h("input", { required: true, pattern: String.raw`[a-z0-9_\-]+`, title: "Small letters, digits and dashes" });
  name.addEventListener("input", () => (id.value = slug(name.value)));
  let first = "";
  await dialog("New area", [labelled("Name", name), labelled("Short name, which starts its ids", id), labelled("Its first room", room)], "Start", async () => {
    if (taken.includes(id.value)) throw new Error(`There is an area ${id.value} already.`);
    first = await model.found(id.value, name.value.trim(), room.value.trim());
  });
  return first;
}

/**
 * Makes a form's change. If someone has changed the same fields meanwhile, it first shows theirs, and asks.
 * @param {Model} model
 * @param {string} summary
 * @param {import("./model.js").Edit[]} edits each have a path
 */
export async function saveOverTheirs(model, summary, edits) {
  const theirs = [], current = [];
  for (const edit of edits) {
    const { id, path = [], from, to } = edit;
    const now = path.reduce((value, name) => value?.[name], (await define(id)).fields) ?? null;
    const shown = typeof now === "string" ? now : JSON.stringify(now ?? "nothing");
    if (!same(now, from) && !same(now, to)) theirs.push(labelled(`Their ${path.join(" ")}`, h("output", { class: "game-text" }, shown)));
    current.push({ ...edit, from: now });
  }
  if (theirs.length && !(await dialog("Someone has changed this meanwhile", theirs, "Save mine over it"))) {
    throw new Error("Nothing was saved. Your text is still in the form.");
  }
  await model.change(summary, current);
}

/**
 * @param {string} title
 * @param {string} consequence
 * @param {() => Promise<unknown>} action
 */
export const askToRemove = (title, consequence, action) => dialog(title, [h("p", {}, `${consequence} Undo can bring it back.`)], "Remove", action);
