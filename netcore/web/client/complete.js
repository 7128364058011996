// Tab completion.

const MAX_CHOICES = 50;
const WORD = /[\p{L}\p{M}\p{N}]+(?:['’-][\p{L}\p{M}\p{N}]+)*/gu;

/**
 * @typedef {object} Vocabulary Each list has its likeliest first.
 * @property {string[]} commands
 * @property {string[]} lines of text
 */

/** @param {string} text */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * Yields what was typed with its last word finished: as commands that start
 * the same way go on, and then as any word that starts the same way.
 * @param {string} typed
 * @param {Vocabulary} vocabulary
 */
function* completions(typed, { commands, lines }) {
  const folded = fold(typed);
  for (const command of commands) {
    if (fold(command.slice(0, typed.length)) === folded) yield typed + command.slice(typed.length).split(" ", 1)[0];
  }
  const last = [...typed.matchAll(WORD)].at(-1);
  if (!last || !typed.endsWith(last[0])) return;
  const stem = fold(last[0]);
  for (const line of [...lines, ...commands]) {
    for (const [word] of line.matchAll(WORD)) {
      if (fold(word).startsWith(stem)) yield typed.slice(0, last.index) + word;
    }
  }
}

export class Completer {
  #field;
  #vocabulary;
  /** @type {string[]} what may stand before the caret, starting with what was typed */ #choices = [];
  #place = 0;

  /**
   * @param {HTMLInputElement} field
   * @param {() => Vocabulary} vocabulary
   */
  constructor(field, vocabulary) {
    this.#field = field;
    this.#vocabulary = vocabulary;
    field.addEventListener("input", () => (this.#choices = []));
  }

  /**
   * Finishes the word before the caret, or swaps it for the next choice.
   * @returns {string} the outcome, for a screen reader
   */
  next() {
    const caret = this.#field.selectionEnd ?? 0;
    const typed = this.#field.value.slice(0, caret);
    if (typed !== this.#choices[this.#place] || this.#choices.length === 1) this.#gather(typed);
    if (this.#choices.length === 1) return "No completion";
    this.#place = (this.#place + 1) % this.#choices.length;
    this.#field.setRangeText(this.#choices[this.#place], 0, caret, "end");
    return this.#field.value;
  }

  /** @param {string} typed */
  #gather(typed) {
    const choices = new Map([[fold(typed), typed]]);
    for (const choice of completions(typed, this.#vocabulary())) {
      if (!choices.has(fold(choice))) choices.set(fold(choice), choice);
      if (choices.size > MAX_CHOICES) break;
    }
    this.#choices = [...choices.values()];
    this.#place = 0;
  }
}
