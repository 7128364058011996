// An admin's lists. Each button types a command, so the game checks it and records it as ever.

import { ask, command } from "./connection.js";
import { attempt, button, dialog, h, labelled, listOf, refill, select, table, tell, time } from "./elements.js";
import { ROLES } from "./state.js";

/** @typedef {import("./elements.js").Child} Child */

/**
 * @typedef {object} List
 * @property {string} label
 * @property {string[]} headings
 * @property {(item: any) => Child[]} cells
 * @property {(item: any) => Action[]} [actions]
 * @property {string} empty
 * @property {string} [filter] says what may be typed to narrow it
 * @property {Action} [action] is on no row
 */
/** @typedef {[label: string, run: () => Promise<unknown>]} Action */

/** @param {string[]} lines */
async function type(...lines) {
  const answers = [];
  for (const line of lines) answers.push(await command(line.trim()));
  tell(answers.join(" "));
}

/** @param {Record<string, any>} [attributes] */
const word = (attributes) => h("input", { required: true, pattern: String.raw`\S+`, title: "One word", autocomplete: "off", ...attributes });

/**
 * Returns a name as one word, by which a command always finds its account.
 * @param {string} name
 */
const joined = (name) => name.replaceAll(" ", "");

// A reason follows a length in the command, so it must not look like one.
const reasonInput = () => h("input", { pattern: String.raw`[^\d\s].*`, title: "It cannot start with a number", maxlength: 200 });

/**
 * @param {"Mute" | "Ban"} verb
 * @param {string} [name] is asked for if it is missing
 * @returns {Action}
 */
const restrain = (verb, name) => [verb, () => {
  const target = word({ value: name && joined(name) }), reason = reasonInput();
  const length = select([["1h", "An hour"], ["1d", "A day"], ["7d", "A week"], ["30d", "30 days"], ["", "Until it is lifted"]], "1d");
  return dialog(name ? `${verb} ${name}` : verb,
    [!name && labelled("Name, address or network", target), labelled("For", length), labelled("Reason", reason)], verb,
    () => type(`@${verb.toLowerCase()} ${target.value} ${length.value} ${reason.value}`));
}];

/** @type {(name: string) => Action} */
const kick = (name) => ["Kick", () => {
  const reason = h("input", { maxlength: 200 });
  return dialog(`Kick ${name}`, [labelled("Reason", reason)], "Kick", () => type(`@kick ${joined(name)} ${reason.value}`));
}];

/** @type {(account: { name: string, role: string, areas: string[] | null }) => Action} */
const changeRole = ({ name, role, areas }) => ["Role", () => {
  const had = areas ?? [], chosen = select(ROLES.map((one) => [one, one]), role), given = h("input", { value: had.join(" "), placeholder: "keep mill" });
  const areasField = labelled("Areas, by their short names", given), follow = () => (areasField.hidden = chosen.value !== "writer");
  chosen.addEventListener("input", follow);
  follow();
  return dialog(`The role of ${name}`, [labelled("Role", chosen), areasField,
    h("small", {}, "A writer builds only in their areas. A builder can run any Lua, and so read and change everything.")], "Set", () => {
    /** @type {string[]} */ const wanted = chosen.value === "writer" ? given.value.match(/[^\s,]+/g) ?? [] : had;
    return type(...(chosen.value === role ? [] : [`@grant ${joined(name)} ${chosen.value}`]),
      ...had.filter((area) => !wanted.includes(area)).map((area) => `@area take ${joined(name)} ${area}`),
      ...wanted.filter((area) => !had.includes(area)).map((area) => `@area give ${joined(name)} ${area}`));
  });
}];

/** @type {(name: string) => Action} */
const rename = (name) => ["Rename", () => {
  const next = word({ pattern: String.raw`\S.*`, title: "A name" });
  return dialog(`Rename ${name}`, [labelled("New name", next)], "Rename", () => type(`@rename-account ${joined(name)} ${next.value}`));
}];

/** @type {(name: string) => Action} */
const remove = (name) => ["Delete", async () => {
  const consequences = await command(`@delete-account ${joined(name)}`), again = word({ pattern: String.raw`\S.*`, title: "The name" });
  await dialog(`Delete ${name}?`, [h("p", {}, consequences), labelled("Or type the name here", again)], "Delete", () => {
    if (again.value.toLowerCase() !== name.toLowerCase()) throw new Error("That is not the name.");
    return type(`@delete-account ${joined(name)} yes`);
  });
}];

/** @param {{ key: number, value: { time: number, name: string, text: string } }} item */
const entry = ({ key, value }) => [key, time(1000 * value.time), value.name.replace(/:$/, ""), value.text];

/** @type {Record<string, List>} by the name of its request */
const LISTS = {
  who: {
    label: "Online", headings: ["Name", "Role", "Room", "Address", "Idle"], empty: "Nobody of that name is on.", filter: "Name",
    cells: ({ name, role, room, address, idle }) => [name, role, room, address, idle < 60 ? "" : `${Math.floor(idle / 60)} min`],
    // A script may have given a player a name of several words, by which no command would find them.
    actions: ({ name, registered }) => (registered || /^\S+$/.test(name) ? [restrain("Mute", name), kick(name), restrain("Ban", name)] : []),
  },
  accounts: {
    label: "Accounts", headings: ["Name", "Role", "Made", "Last login", "From"], empty: "None is like that.", filter: "Name, role or address",
    cells: ({ name, role, areas, made, seen, address }) => [name, areas ? `${role}: ${areas.join(", ")}` : role, made && time(made), seen && time(seen), address],
    actions: (account) => [changeRole(account), rename(account.name), restrain("Ban", account.name), remove(account.name)],
  },
  reports: {
    label: "Reports", headings: ["Number", "When", "From", "Report"], empty: "No reports are waiting.", cells: entry,
    actions: ({ key }) => [["Resolve", () => type(`@resolve ${key}`)]],
  },
  bans: {
    label: "Bans", headings: ["Banned", "By", "Until", "Reason"], empty: "There are no bans to show.", filter: "Name or address",
    cells: ({ target, by, until, reason }) => [target, by, until ? time(until) : "It is lifted", reason],
    actions: ({ target }) => [["Lift", () => type(`@unban ${target}`)]], action: restrain("Ban"),
  },
  audit: { label: "Audit log", headings: ["Number", "When", "Who", "Did"], empty: "There is nothing in the audit log.", cells: entry },
  health: {
    label: "Health", headings: ["What", "How it is"], empty: "Asking…",
    cells: ([name, value]) => (name === "PROBLEM" ? [h("b", { class: "refusal" }, "Problem"), value] : [name, value]),
  },
};

export class AdminView {
  #name = "who";
  /** @type {string | number | undefined} where the page starts */ #after;
  /** The reply that shows, as JSON. */
  #shown = "";
  #tabs = h("nav", { class: "tabs", "aria-label": "Admin" });
  #filter = h("input", { type: "search", input: () => attempt(() => this.#turnTo(undefined)) });
  #tools = h("div", { class: "row" });
  #rows = h("div");

  element = h("div", { class: "view column" }, this.#tabs, h("section", { class: "page", "aria-label": "List", tabindex: 0 }, this.#tools, this.#rows));

  /** @param {string} place names a list */
  async show(place) {
    this.#name = Object.hasOwn(LISTS, place) ? place : this.#name;
    const { filter, action } = LISTS[this.#name];
    Object.assign(this.#filter, { value: "", placeholder: filter ?? "", ariaLabel: filter });
    refill(this.#tabs, ...Object.entries(LISTS).map(([name, { label }]) => h("a", { href: `#admin/${name}`, "aria-current": name === this.#name && "page" }, label)));
    refill(this.#tools, filter && this.#filter, action && button(action[0], this.#thenRefresh(action[1])));
    await this.#turnTo(undefined);
  }

  /** @param {string | number | undefined} after */
  #turnTo(after) {
    [this.#after, this.#shown] = [after, ""];
    return this.refresh();
  }

  /** @param {() => Promise<unknown>} run */
  #thenRefresh(run) {
    return async () => {
      await run();
      await this.refresh();
    };
  }

  async refresh() {
    const name = this.#name, reply = await ask(name, { filter: this.#filter.value.trim(), after: this.#after });
    if (name !== this.#name || JSON.stringify(reply) === this.#shown || document.querySelector("dialog[open]")) return;
    this.#shown = JSON.stringify(reply);
    const { headings, cells, actions, empty } = LISTS[name];
    const rows = listOf(reply.items).map((item) => {
      const shown = cells(item);
      const buttons = actions?.(item).map(([label, run]) => button(label, this.#thenRefresh(run), { class: "small", "aria-label": `${label} ${shown[0]}` }));
      return buttons ? [...shown, h("div", { class: "row" }, ...buttons)] : shown;
    });
    refill(this.#rows, table(actions ? [...headings, "Do"] : headings, rows, empty), h("p", { class: "row pages" },
      reply.more && h("span", { class: "note" }, "There are more. Type the start of a name."),
      this.#after && button("First page", () => this.#turnTo(undefined)), reply.next && button("Next page", () => this.#turnTo(reply.next))));
  }
}
