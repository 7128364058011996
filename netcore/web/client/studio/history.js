// The revisions, what each changed, and going back to one.

import { ask } from "./connection.js";
import { button, dialog, fill, h, lineLink, refill, tell, time } from "./elements.js";
import { state } from "./state.js";

const PAGE = 50, MOST_LINES = 3000;

/** @typedef {{ number: number, time: string, author: string, summary: string, pruned?: boolean }} Revision */

/**
 * @param {string} diff is unified
 * @returns {HTMLElement[]} a heading for each file, and its lines
 */
function showDiff(diff) {
  const lines = diff.split("\n").slice(0, -1);
  let file = "";
  return lines.slice(0, MOST_LINES).flatMap((line, i) => {
    if (line.startsWith("--- a/") && lines[i + 1]?.startsWith("+++ b/")) return [h("h3", {}, (file = line.slice("--- a/".length)))];
    if (line === `+++ b/${file}`) return [];
    const hunk = /^@@ \S+ \+(\d+)/.exec(line);
    if (hunk) return [h("p", { class: "hunk" }, lineLink(file, Number(hunk[1]), `Line ${hunk[1]}`))];
    return [h(line[0] === "+" ? "ins" : line[0] === "-" ? "del" : "div", {}, line)];
  }).concat(lines.length > MOST_LINES ? [h("p", { class: "note" }, "The rest is left out. mudd diff shows it all.")] : []);
}

export class HistoryView {
  /** @type {Revision[]} */ #revisions = [];
  #limit = PAGE;
  #chosen = 0;
  #list = h("ul", { class: "list" });
  #bar = h("div", { class: "bar" });
  #diff = h("section", { class: "diff", "aria-label": "Changes", tabindex: 0 });

  element = h("div", { class: "view history" }, h("nav", { class: "side", "aria-label": "Revisions" }, this.#list),
    h("div", { class: "column" }, this.#bar, this.#diff));

  /** @param {string} place is a revision's number */
  async show(place) {
    this.#revisions = await ask("history", { limit: this.#limit });
    this.#chosen = Number(place) || this.#revisions[0].number;
    this.#draw();
    fill(this.#diff);
    const { text } = await ask("diff", { number: this.#chosen });
    fill(this.#diff, ...showDiff(text));
  }

  async refresh() {
    if (this.#revisions[0]?.number < state.revision) await this.#relist();
  }

  async #relist() {
    this.#revisions = await ask("history", { limit: this.#limit });
    this.#draw();
  }

  async #rollBack() {
    const number = this.#chosen;
    const warning = `Every file becomes as it was in revision ${number}, which undoes everyone's later edits. ` +
      "They stay in the history. What has happened in play is not undone.";
    await dialog(`Go back to revision ${number}?`, [h("p", {}, warning)], "Go back", async () => {
      state.revision = await ask("rollback", { number });
      tell(`Revision ${state.revision} has the files of revision ${number}.`);
      location.hash = `#history/${state.revision}`;
    });
  }

  #draw() {
    const older = () => {
      this.#limit *= 2;
      return this.#relist();
    };
    refill(this.#list, ...this.#revisions.map(({ number, time: when, author, summary, pruned }) =>
      h("li", {}, h("a", { href: `#history/${number}`, "aria-current": number === this.#chosen && "page" },
        summary || `Revision ${number}`, h("small", {}, `${number} · ${author} · `, time(when), pruned && " · pruned")))),
    this.#revisions.length === this.#limit && h("li", {}, button("Older", older)));
    const newest = this.#chosen === this.#revisions[0].number;
    refill(this.#bar, h("h2", {}, `Revision ${this.#chosen}`), h("p", { class: "note" }, newest && "Live"),
      !newest && button("Go back to this", () => this.#rollBack()));
  }
}
