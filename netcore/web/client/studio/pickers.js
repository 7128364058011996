// Choosing a room or a thing: one of this area's, one from elsewhere, or a new one.

import { ask } from "./connection.js";
import { attempt, dialog, fill, h, labelled, select } from "./elements.js";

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
  const name = h("input", { required: true, pattern: String.raw`.*\S.*`, placeholder: example });
  let id = "";
  await dialog(`New ${kind}`, [labelled("Name", name)], "Make", async () => {
    id = await model.make(kind === "room" ? kind : "thing", { name: name.value.trim(), ...(kind === "creature" && { creature: true }) });
  });
  return id;
}

/**
 * Searches the whole game.
 * @param {boolean} rooms
 * @returns {Promise<string>} an id, or "" if none was chosen
 */
async function search(rooms) {
  const results = h("select", { size: 8, required: true }), words = h("input", { type: "search", input: () => attempt(find) });
  async function find() {
    /** @type {{ id: string, name: string }[]} */ const found = await ask("things", { words: words.value, rooms });
    fill(results, ...found.map(({ id, name }, i) => h("option", { value: id, selected: i === 0 }, `${name} (${id})`)));
  }
  const chosen = await dialog(rooms ? "Find a room" : "Find a thing", [labelled("Name or id", words), labelled("Found", results)], "Choose");
  return chosen ? results.value : "";
}

/**
 * @param {Model} model
 * @param {boolean} rooms
 * @param {string | undefined} value
 * @returns {import("./controls.js").Control}
 */
export function picker(model, rooms, value) {
  const menu = select([]);
  let chosen = value ?? "";
  function list() {
    const own = rooms ? model.area.rooms : model.area.things.filter(({ form }) => form === "thing" || form === "creature");
    const ids = [...new Set([...own.map(({ id }) => id), chosen])].filter(Boolean), names = ids.map(model.nameOf);
    /** @type {[string, string][]} */
    const named = ids.map((id, i) => [id, names.indexOf(names[i]) === names.lastIndexOf(names[i]) ? names[i] : `${names[i]} (${id})`]);
    /** @type {[string, string][]} */ const making = rooms ? [] : [[NEW_THING, "A new thing…"], [NEW_CREATURE, "A new creature…"]];
    fill(menu, ...select([["", "None"], ...named.sort((a, b) => a[1].localeCompare(b[1])), ...making, [ELSEWHERE, "From another area…"]]).children);
    menu.value = chosen;
  }
  menu.addEventListener("input", async () => {
    const choice = menu.value;
    if (!choice.startsWith("#")) return void (chosen = choice);
    chosen = await (choice === ELSEWHERE ? search(rooms) : askToMake(model, choice === NEW_THING ? "thing" : "creature")) || chosen;
    list();
    menu.dispatchEvent(new Event("input", { bubbles: true }));
  });
  menu.addEventListener("focus", list); // things may have been made since
  list();
  return { element: menu, value: () => chosen || undefined };
}
