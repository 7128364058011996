// The latest script errors, each of which leads to its line.

import { ask } from "./connection.js";
import { h, lineLink, refill, time } from "./elements.js";
import { state } from "./state.js";

/**
 * @typedef {object} Failure
 * @property {string} file
 * @property {number} line
 * @property {string} message
 * @property {string} traceback
 * @property {number} count
 * @property {string} time
 * @property {string} task
 * @property {string} handler
 * @property {string} who
 * @property {string} where
 * @property {string} typed
 * @property {string} answer
 * @property {number} revision
 */

/** @param {string} traceback */
const withLinks = (traceback) => traceback.split(/([^\s<]+\.lua:\d+)/).map((part, i) =>
  (i % 2 ? lineLink(part.replace(/:\d+$/, ""), Number(part.replace(/.*:/, ""))) : part));

/** @param {Failure} failure */
function card({ file, line, message, traceback, count, time: when, task, handler, who, where, typed, answer, revision }) {
  const cause = typed ? [h("bdi", {}, who), " typed ", h("code", {}, h("bdi", {}, typed))]
    : [`The ${task} `, h("code", {}, handler), who && " of ", h("bdi", {}, who)];
  return h("article", { class: "card error" },
    h("h2", {}, message),
    h("p", {}, /\.\w+$/.test(file) ? lineLink(file, line) : file),
    task && h("p", {}, ...cause, answer && " and answered ", answer && h("code", {}, h("bdi", {}, answer)), where && ` in ${where}`),
    h("p", { class: "note" }, time(when), count > 1 && ` · ${count} times`, revision > 0 && ` · revision ${revision}`,
      revision > 0 && revision < state.revision && ", so the line may have moved"),
    traceback && h("details", {}, h("summary", {}, "Traceback"), h("pre", {}, ...withLinks(traceback))));
}

export class ErrorsView {
  /** The count of failures that shows. */
  #failures = 0;
  element = h("section", { class: "view page", "aria-label": "Errors", tabindex: 0 });

  async show() {
    this.#failures = state.failures;
    /** @type {Failure[]} */ const list = await ask("errors");
    refill(this.element, ...list.map(card), !list.length && h("p", { class: "empty" }, "No script has failed since the server started."));
  }

  async refresh() {
    const reading = this.element.querySelector("details[open]");
    if (this.#failures !== state.failures && !reading) await this.show();
  }
}
