// The panel beside the map, with its form; and the preview of that form, under the map.

import { ask } from "./connection.js";
import { same } from "./controls.js";
import { attempt, button, coloured, dialog, fill, h, isSaveKey, lineLink, listOf, refill, sentenceOf } from "./elements.js";
import { panelFor } from "./panels.js";
import { includes } from "./state.js";

/** Milliseconds after a keystroke at which the preview follows. */
const PREVIEW_DELAY = 200;

/** @typedef {import("./panels.js").Choice} Choice */

export class Inspector {
  #model;
  #choose;
  /** @type {import("./panels.js").Panel | null} */ #panel = null;
  #previewTimer = 0;
  #saving = false;
  #heading = h("h2", { tabindex: -1 });
  #rest = h("div", { class: "stack wide" });
  #note = h("p", { class: "note" });
  #seen = h("div", { class: "game-text", tabindex: 0, role: "group", "aria-label": "Preview" });

  /** @type {Choice} */ choice = {};
  element = h("section", { class: "inspector", "aria-label": "Details" });
  preview = h("section", { class: "preview", hidden: true }, h("h2", {}, "As a player sees it"), this.#seen);

  /**
   * @param {import("./model.js").Model} model
   * @param {import("./panels.js").Choose} choose
   */
  constructor(model, choose) {
    this.#model = model;
    this.#choose = choose;
    this.element.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
      if (!isSaveKey(event)) return;
      event.preventDefault();
      this.element.querySelector("form")?.requestSubmit();
    });
  }

  get unsaved() {
    return this.#panel?.form?.edited() ?? false;
  }

  /** @returns {Promise<boolean>} whether the form may be left: it has no edits, or they are saved or given up */
  async mayLeave() {
    if (!this.unsaved) return true;
    const form = this.#panel?.form;
    const leaving = await dialog(`Save ${this.#panel?.title}?`, [h("p", {}, "It has changes that are not saved.")], "Save", () => form?.save(), "Discard");
    if (leaving) await this.show(this.choice).catch(() => (this.#panel = null)); // it may have been removed
    return leaving;
  }

  /** @param {Choice} choice gives way to any that is made while it loads */
  async show(choice) {
    const before = this.choice;
    this.choice = choice;
    try {
      const panel = await panelFor(this.#model, this.#choose, choice);
      if (this.choice === choice) this.#draw(panel, same(choice, before));
    } catch (error) {
      if (this.choice === choice) this.choice = before;
      throw error;
    }
    await this.#showPreview();
  }

  /**
   * @param {import("./panels.js").Panel} panel
   * @param {boolean} again it is of the same thing as the last
   */
  #draw(panel, again) {
    const { title, source, form, buttons = [] } = panel, choice = this.choice;
    const focused = this.element.contains(document.activeElement), scrolled = again ? this.#rest.parentElement?.scrollTop : 0;
    this.#panel = panel;
    this.#heading.textContent = title;
    const inArea = Object.keys(choice).length > 0;
    const submit = (/** @type {Event} */ event) => {
      event.preventDefault();
      attempt(() => this.#save());
    };
    const body = h("div", { class: "body" }, form && h("form", { id: "details", submit, input: () => this.#typed() }, form.element), this.#rest);
    fill(this.element,
      h("header", {}, inArea && button("‹ Area", () => this.#choose({}), { class: "link", "aria-label": "Back to the area" }), this.#heading,
        source && h("p", { class: "note" }, source.id, includes("builder") && source.file && " · ",
          includes("builder") && source.file && lineLink(source.file, source.line))),
      body,
      form && h("footer", { class: "bar" }, ...buttons, this.#note, h("button", { class: "primary", form: "details" }, "Save")));
    this.drawRest();
    body.scrollTop = scrolled ?? 0;
    this.#note.textContent = form?.isNew ? "Not saved" : "";
    if (focused) this.focus();
  }

  focus() {
    this.#heading.focus({ preventScroll: true });
  }

  /** Shows the area's changes, and leaves the form as it is. */
  drawRest() {
    refill(this.#rest, ...(this.#panel?.rest?.() ?? []));
  }

  /** Shows others' changes in the form too, unless it is in use. */
  async reload() {
    const choice = this.choice, panel = await panelFor(this.#model, this.#choose, choice);
    const busy = this.unsaved || this.#saving || document.querySelector("dialog[open]") || document.activeElement?.closest("#details");
    if (!busy && this.choice === choice && !same(panel.source?.fields, this.#panel?.source?.fields)) this.#draw(panel, true);
    await this.#showPreview();
  }

  async #save() {
    const form = this.#panel?.form;
    if (this.#saving || !form || !(form.edited() || form.isNew)) return;
    this.#saving = true;
    try {
      const next = await form.save();
      this.#panel = null;
      await this.#choose(next ?? this.choice);
    } finally {
      this.#saving = false;
    }
  }

  #typed() {
    this.#note.textContent = this.unsaved || this.#panel?.form?.isNew ? "Not saved" : "";
    clearTimeout(this.#previewTimer);
    this.#previewTimer = setTimeout(() => this.#showPreview(), PREVIEW_DELAY);
  }

  async #showPreview() {
    const request = this.#panel?.form?.preview?.();
    this.preview.hidden = !request;
    if (!request) return;
    try {
      const { lines, error } = await ask("preview", request);
      fill(this.#seen, ...listOf(lines).map(({ typed, text }) => (typed ? h("div", { class: "typed" }, `> ${typed}`) : h("div", {}, ...coloured(text)))),
        error && h("div", { class: "refusal" }, error));
    } catch (error) {
      fill(this.#seen, h("div", { class: "refusal" }, sentenceOf(error)));
    }
  }
}
