// The whole screen that a game may draw, which takes the log's place meanwhile.

import { cellsOf, paint, plainStyle, restyle } from "./paint.js";

const MAX_CELLS = 1000; // either way
const GRID_MODE = "?6833"; // the server's own, which no door sets
const BLOCK = /[\u2580-\u259f]/;

/** @typedef {{ text: string, style: import("./paint.js").Style }} Cell The second half of a wide character has no text. */

export class Grid {
  #element = document.createElement("div");
  /** @type {Cell[][]} */ #rows = [];
  /** @type {Set<number>} */ #changed = new Set();
  #blank = { text: " ", style: plainStyle() };
  #style = this.#blank.style;
  #row = 0;
  #column = 0;
  /** The row in which the cursor was last drawn. */
  #cursorRow = 0;

  open = false;
  /** Whether the game is taking text, and wants pastes marked. */
  typing = false;

  /** @param {HTMLElement} log */
  constructor(log) {
    Object.assign(this.#element, { id: "grid", hidden: true, role: "group", ariaLabel: "Screen" });
    this.#element.setAttribute("aria-description", "Screen reader mode, under Options, shows this as plain lines.");
    log.after(this.#element);
  }

  get text() {
    return this.#rows.map((row) => row.map((cell) => cell.text).join("")).join("\n");
  }

  /**
   * Obeys a control sequence.
   * @param {string} parameters
   * @param {string} final
   */
  obey(parameters, final) {
    if (parameters === GRID_MODE) return this.show(final === "h");
    if (parameters === "?2004") this.typing = final === "h";
    if (!this.open) return;
    if (final === "m") this.#style = restyle(this.#style, parameters);
    if (final === "H") {
      const [row = 0, column = 0] = parameters.split(";").map((n) => Math.min(Math.max(Number(n) || 1, 1), MAX_CELLS) - 1);
      [this.#row, this.#column] = [row, column];
    }
    if (final === "K" || final === "J") this.#edit().splice(this.#column);
    if (final === "J") this.#rows.splice(this.#row + 1);
  }

  /** @param {boolean} open */
  show(open) {
    this.open = open;
    this.typing &&= open;
    this.#element.hidden = !open;
    this.#element.replaceChildren();
    this.#rows = [];
    this.#style = this.#blank.style;
  }

  /** @param {string} text goes at the cursor */
  add(text) {
    const row = this.#edit(), style = this.#style;
    for (const [character, cells] of cellsOf(text)) {
      if (this.#column >= MAX_CELLS) return;
      row[this.#column++] = { text: character, style };
      if (cells > 1) row[this.#column++] = { text: "", style };
    }
  }

  /** Draws the rows that have changed. */
  flush() {
    if (!this.open) return;
    const element = this.#element;
    this.#edit();
    this.#changed.add(this.#cursorRow);
    this.#cursorRow = this.#row;
    while (element.childElementCount > this.#rows.length) element.lastElementChild?.remove();
    while (element.childElementCount < this.#rows.length) element.append(document.createElement("div"));
    for (const y of this.#changed) element.children[y]?.replaceChildren(...this.#runs(y));
    this.#changed.clear();
    element.classList.toggle("painted", BLOCK.test(this.text));
  }

  /** Returns the cursor's row, which reaches at least to the cursor. */
  #edit() {
    while (this.#rows.length <= this.#row) this.#changed.add(this.#rows.push([]) - 1);
    const row = this.#rows[this.#row];
    while (row.length <= this.#column) row.push(this.#blank);
    this.#changed.add(this.#row);
    return row;
  }

  /** @param {number} y */
  #runs(y) {
    const row = this.#rows[y], cursor = y === this.#row ? this.#column : -2, runs = [];
    for (let start = 0, end = 1; start < row.length; start = end++) {
      while (start !== cursor && end !== cursor && row[end]?.style === row[start].style) end++;
      const [run] = paint(row.slice(start, end).map((cell) => cell.text).join(""), row[start].style);
      run.classList.toggle("cursor", start === cursor);
      runs.push(run);
    }
    return runs;
  }
}
