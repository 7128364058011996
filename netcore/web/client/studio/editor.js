// A plain text area, over a coloured copy of the lines that are in view.

import { fill, h } from "./elements.js";
import { highlight } from "./highlight.js";

/** @typedef {{ file: string, line: number, message: string, warning?: boolean }} Finding */

export class Editor {
  /** @type {HTMLTextAreaElement} */
  #area = h("textarea", { wrap: "off", spellcheck: "false", autocapitalize: "none", autocomplete: "off" });
  #rows = h("div", { class: "rows", "aria-hidden": "true" });
  #numbers = h("div", { class: "numbers", "aria-hidden": "true" });
  #lines = [""];
  #isLua = false;
  /** The line that a link led to, until the next edit. */
  #sought = 0;
  /** @type {Finding[]} */ #findings = [];

  element = h("div", { class: "editor" }, this.#rows, this.#area, h("div", { class: "gutter" }, this.#numbers));

  /** @param {() => void} changed is called after each edit */
  constructor(changed) {
    this.#area.addEventListener("input", () => {
      this.#sought = 0;
      this.#moveFindings(this.#area.value.split("\n"));
      this.#draw();
      changed();
    });
    this.#area.addEventListener("scroll", () => this.#draw());
    this.#area.addEventListener("keydown", (event) => this.#indent(event));
    new ResizeObserver(() => this.#draw()).observe(this.#area);
  }

  get text() {
    return this.#area.value;
  }

  /**
   * Shows a text. If it is a new state of the same file, the cursor stays about where it was.
   * @param {string} path
   * @param {string} text
   */
  open(path, text) {
    const area = this.#area, same = area.ariaLabel === path;
    const [cursor, top] = same ? [area.selectionStart, area.scrollTop] : [0, 0];
    if (!same || area.value !== text) {
      this.#sought = 0;
      area.value = text;
      area.setSelectionRange(cursor, cursor);
      area.scrollTop = top;
    }
    area.ariaLabel = path;
    this.#isLua = /\.lua(\.\d+)?(\.conflict)?$/i.test(path);
    this.#lines = area.value.split("\n");
    this.#draw();
  }

  /** @param {Finding[]} findings of this file */
  mark(findings) {
    this.#findings = findings.map((finding) => ({ ...finding }));
    this.#draw();
  }

  /** @param {number} line counts from 1 */
  goTo(line) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.#area.focus();
    this.#area.setSelectionRange(start, start);
    this.#sought = line;
    this.reveal(line);
  }

  /** @param {number} line is scrolled into view, and the cursor stays */
  reveal(line) {
    this.#area.scrollTo(0, (line - 1) * this.#lineHeight - this.#area.clientHeight / 3);
    this.#draw();
  }

  get #lineHeight() {
    return parseFloat(getComputedStyle(this.#area).lineHeight);
  }

  /** @param {string[]} lines are the new ones; findings below the edit go with their lines */
  #moveFindings(lines) {
    const edited = lines.findIndex((line, i) => line !== this.#lines[i]) + 1;
    for (const finding of this.#findings) {
      if (edited && finding.line > edited) finding.line += lines.length - this.#lines.length;
    }
    this.#lines = lines;
  }

  /** @param {KeyboardEvent} event Enter keeps the indentation. Tab is left to move the focus. */
  #indent(event) {
    if (event.key !== "Enter" || event.isComposing || event.ctrlKey || event.metaKey) return;
    const before = this.text.slice(0, this.#area.selectionStart);
    const blanks = /^[ \t]*/.exec(before.slice(before.lastIndexOf("\n") + 1))?.[0];
    // Unlike its successors, this leaves the edit in the browser's undo list.
    if (blanks && document.execCommand("insertText", false, `\n${blanks}`)) event.preventDefault();
  }

  #draw() {
    const { scrollTop, scrollLeft, clientHeight } = this.#area, height = this.#lineHeight;
    if (!clientHeight) return;
    const first = Math.max(Math.floor(scrollTop / height) - 1, 0), end = first + Math.ceil(clientHeight / height) + 3;
    const lines = this.#isLua ? highlight(this.#lines, first, end) : this.#lines.slice(first, end).map((line) => [line]);
    const found = lines.map((_, i) => this.#findings.find(({ line }) => line === first + i + 1));
    const kinds = found.map((finding, i) => (finding ? (finding.warning ? "warning" : "error") : first + i + 1 === this.#sought && "sought"));
    fill(this.#rows, ...lines.map((runs, i) => h("div", { class: kinds[i] }, ...runs, found[i] && h("em", {}, found[i].message))));
    fill(this.#numbers, ...lines.map((_, i) => h("div", { class: kinds[i] }, first + i + 1)));
    this.#rows.style.translate = `${-scrollLeft}px ${first * height - scrollTop}px`;
    this.#numbers.style.translate = `0 ${first * height - scrollTop}px`;
  }
}
