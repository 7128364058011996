// Choosing a room or a thing: one of this area's, one from elsewhere, or a new one.

import { ask } from "./connection.js";
import { attempt, dialog, fill, h, labelled, nameInput, select } from "./elements.js";

/** @typedef {import("./model.js").Model} Model */

// No id has a "#".
const NEW_THING = "#thing", NEW_CREATURE = "#creature", ELSEWHERE = "#elsewhere";

/**
 * Asks for a name, and makes something of it.
 * @param {Model} model
 * @param {"room" | "thing" | "creature"} kind
 * @returns {Promise<string>} its id, or "" if none was made
 */
export async function askToMake(model, kind) {
  const example = { room: "The Cellar", thing: "a brass key", creature: "the miller" }[kind];
  const name = nameInput(example), worth = h("input", { type: "number", min: 0 });
  let id = "";
  await dialog(`New ${kind}`, [labelled("Name", name), kind === "thing" && labelled("Worth in gold, if any", worth)], "Make", async () => {
    const more = kind === "creature" ? { creature: true } : worth.value && { value: Number(worth.value) };
    id = await model.make(kind === "room" ? kind : "thing", { name: name.value.trim(), ...more });
  });
  return id;
}

/**
 * Searches the whole game.
 * @param {Model} model learns the names of what is found
 * @param {boolean} rooms
 * @returns {Promise<string>} an id, or "" if none was chosen
 */
async function search(model, rooms) {
  const results = h("select", { size: 8, required: true }), words = h("input", { type: "search", input: () => attempt(find) });
  async function find() {
    /** @type {{ id: string, name: string }[]} */ const found = await ask("things", { words: words.value, rooms });
    for (const { id, name } of found) model.elsewhere.set(id, name);
    fill(results, ...found.map(({ id, name }, i) => h("option", { value: id, selected: i === 0 }, `${name} (${id})`)));
  }
  const chosen = await dialog(rooms ? "Find a room" : "Find a thing", [labelled("Name or id", words), labelled("Found", results)], "Choose");
  return chosen ? results.value : "";
}

/**
 * @param {Model} model
 * @param {"room" | "thing" | "creature"} kind With "creature", things are offered too.
 * @param {string | undefined} value
 * @param {string} [except]
 * @returns {import("./controls.js").Control}
 */
export function picker(model, kind, value, except) {
  const menu = select([]);
  let chosen = value ?? "";
  function list() {
    const own = kind === "room" ? model.area.rooms : model.area.things.filter(({ form }) => form === "thing" || form === kind);
    const ids = [...new Set([...own.map(({ id }) => id), chosen])].filter((id) => id && id !== except);
    /** @type {[string, string][]} */ const options = [["", "None"], ...model.labels(ids)];
    if (kind !== "room") options.push([NEW_THING, "A new thing…"]);
    if (kind === "creature") options.push([NEW_CREATURE, "A new creature…"]);
    fill(menu, ...select([...options, [ELSEWHERE, "From another area…"]]).children);
    menu.value = chosen;
  }
  menu.addEventListener("input", async () => {
    const choice = menu.value;
    if (!choice.startsWith("#")) return void (chosen = choice);
    chosen = await (choice === ELSEWHERE ? search(model, kind === "room") : askToMake(model, choice === NEW_THING ? "thing" : "creature")) || chosen;
    list();
    menu.dispatchEvent(new Event("input", { bubbles: true }));
  });
  menu.addEventListener("focus", list); // things may have been made since
  list();
  return { element: menu, value: () => chosen || undefined };
}
