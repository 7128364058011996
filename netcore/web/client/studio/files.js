// The game's files, in an editor, with what check finds in them.

import { ask } from "./connection.js";
import { Editor } from "./editor.js";
import { attempt, button, dialog, fill, h, isSaveKey, labelled, lineLink, refill, tell } from "./elements.js";
import { state } from "./state.js";

const MOST_LISTED = 400, MOST_FINDINGS = 200;

/** @typedef {import("./editor.js").Finding} Finding */

/**
 * A file that has been opened.
 * @typedef {object} Buffer
 * @property {string} text as the server gave it
 * @property {string} typed as it is in the editor
 * @property {number} revision that the text is from; 0 for a new file
 * @property {boolean} [draft]
 * @property {boolean} [library]
 * @property {Finding[]} [problems] that keep a draft from going live
 */

/** @param {Buffer} buffer */
const isEdited = (buffer) => buffer.typed !== buffer.text;

export class FilesView {
  /** @type {Map<string, Buffer>} the one that shows, and any others with edits */
  #buffers = new Map();
  #path = "";
  /** @type {{ files: string[], drafts: string[] }} */ #listing = { files: [], drafts: [] };
  #listed = 0;
  /** @type {{ revision: number, list: Finding[] | null, failure?: string }} */
  #checked = { revision: 0, list: null };

  #filter = h("input", { type: "search", "aria-label": "Find a file", placeholder: "Find a file", input: () => this.#drawList() });
  #list = h("ul", { class: "list" });
  #bar = h("div", { class: "bar" });
  #editor = new Editor(() => this.#edited());
  #nothing = h("p", { class: "empty" }, "Choose a file.");
  #findings = h("section", { class: "findings", "aria-label": "What check finds", tabindex: 0 });

  element = h("div", { class: "view files", keydown: (/** @type {KeyboardEvent} */ event) => this.#saveOnKey(event) },
    h("nav", { class: "side", "aria-label": "Files" },
      h("div", { class: "bar" }, this.#filter, button("New", () => this.#create(), { "aria-label": "New file" })), this.#list),
    h("div", { class: "column" }, this.#bar, this.#nothing, this.#editor.element, this.#findings));

  get unsaved() {
    return [...this.#buffers.values()].some(isEdited);
  }

  /** @param {string} place is a path, and perhaps a colon and a line */
  async show(place) {
    const [, path, line] = /^(.*?)(?::(\d+))?$/.exec(place) ?? [];
    await this.refresh();
    if (path && !this.#buffers.has(path)) await this.#read(path);
    this.#path = path || this.#path;
    for (const [other, buffer] of this.#buffers) {
      if (other !== this.#path && !isEdited(buffer)) this.#buffers.delete(other);
    }
    this.#draw();
    if (!line) return;
    this.#editor.goTo(Number(line));
    history.replaceState(null, "", lineLink(path).hash); // so that the same link works again
  }

  async refresh() {
    if (this.#listed !== state.revision) {
      [this.#listing, this.#listed] = [await ask("files"), state.revision];
      const buffer = this.#buffers.get(this.#path);
      if (buffer?.revision && this.#listing.files.includes(this.#path)) await this.#read(this.#path);
      this.#draw();
    }
    if (this.#checked.revision < state.revision) {
      this.#checked = await ask("check");
      if (this.#checked.revision >= state.revision) this.#drawFindings();
    }
  }

  /** @param {string} path is read afresh, unless it has been edited */
  async #read(path) {
    const file = await ask("read", { path }), old = this.#buffers.get(path);
    if (!old || !isEdited(old)) this.#buffers.set(path, { ...file, typed: file.text });
  }

  #edited() {
    const buffer = this.#buffers.get(this.#path);
    if (!buffer) return;
    const was = isEdited(buffer);
    buffer.typed = this.#editor.text;
    if (was === isEdited(buffer)) return;
    this.#drawBar();
    this.#drawList();
  }

  /** @param {KeyboardEvent} event */
  #saveOnKey(event) {
    if (!isSaveKey(event)) return;
    event.preventDefault();
    attempt(() => this.#save());
  }

  async #save() {
    const path = this.#path, buffer = this.#buffers.get(path);
    if (!buffer) return;
    const sent = buffer.typed;
    const file = await ask("save", { path, text: sent, revision: buffer.revision, draft: buffer.draft });
    if (buffer.typed === sent) this.#buffers.set(path, { ...file, typed: file.text });
    else if (file.text === sent) this.#buffers.set(path, { ...file, typed: buffer.typed });
    // Otherwise more has been typed, without what was merged in, so the next save must merge that again.
    await this.#relist(file.revision);
    const problem = file.problems?.find((/** @type {Finding} */ finding) => finding.file === path);
    if (problem && path === this.#path) this.#editor.reveal(problem.line);
    if (file.draft) throw new Error(`${path} is not live. It is kept as your draft: ${file.problems[0].message}`);
    tell(`${path} is live, in revision ${file.revision}${file.text === sent ? "" : ", together with someone else's changes"}.`);
  }

  /** @param {number} revision */
  async #relist(revision) {
    [state.revision, this.#listed] = [revision, 0];
    await this.refresh();
  }

  async #create() {
    const input = h("input", { required: true, placeholder: "mill.lua" });
    const made = await dialog("New file", [labelled("Path", input)], "Make", async () => {
      if (this.#listing.files.includes(input.value)) throw new Error("There is a file of that name.");
      await this.#relist((await ask("save", { path: input.value, text: "" })).revision);
    });
    if (made) location.hash = lineLink(input.value, 1).hash;
  }

  /**
   * @param {string} title
   * @param {string} warning
   * @param {string} verb
   * @param {(path: string, buffer: Buffer) => Promise<unknown>} request
   */
  async #close(title, warning, verb, request) {
    const path = this.#path, buffer = this.#buffers.get(path);
    if (!buffer || !(await dialog(title, [h("p", {}, warning)], verb, () => request(path, buffer)))) return;
    this.#buffers.delete(path);
    await this.#relist((await ask("state")).revision);
    await this.show(this.#listing.files.includes(path) ? path : "");
  }

  #draw() {
    const buffer = this.#buffers.get(this.#path);
    this.#nothing.hidden = Boolean(buffer);
    this.#editor.element.hidden = this.#bar.hidden = !buffer;
    if (buffer) this.#editor.open(this.#path, buffer.typed);
    this.#drawBar();
    this.#drawList();
    this.#drawFindings();
  }

  #drawBar() {
    const buffer = this.#buffers.get(this.#path);
    if (!buffer) return;
    const note = isEdited(buffer) ? "Not saved" : buffer.draft ? "Your draft, which is not live"
      : buffer.library ? "Built in. Saving gives the game a copy of its own." : "Live";
    const discard = () => this.#close("Discard your changes?", "The file goes back to what is live.", "Discard",
      (path) => ask("discard", { path }));
    const remove = () => this.#close(`Remove ${this.#path}?`, "History can bring it back.", "Remove",
      (path, { revision }) => ask("save", { path, text: null, revision }));
    refill(this.#bar, h("h2", {}, this.#path), h("p", { class: "note" }, note),
      isEdited(buffer) || buffer.draft ? button("Discard", discard) : !buffer.library && button("Remove", remove),
      button("Save", () => this.#save(), { class: "primary", "aria-keyshortcuts": "Control+S" }));
  }

  #drawList() {
    const { files, drafts } = this.#listing, words = this.#filter.value.toLowerCase();
    const paths = [...new Set([...files, ...drafts])].filter((path) => path.toLowerCase().includes(words)).sort();
    refill(this.#list, ...paths.slice(0, MOST_LISTED).map((path) => {
      const buffer = this.#buffers.get(path), link = lineLink(path);
      const note = buffer && isEdited(buffer) ? "not saved" : drafts.includes(path) && "draft";
      link.ariaCurrent = path === this.#path ? "page" : null;
      if (note) link.append(h("b", {}, ` ${note}`));
      return h("li", {}, link);
    }), paths.length > MOST_LISTED && h("li", { class: "note" }, `and ${paths.length - MOST_LISTED} more`));
  }

  #drawFindings() {
    const buffer = this.#buffers.get(this.#path), current = this.#checked.revision >= state.revision;
    const all = buffer?.problems ?? (current && this.#checked.list || []);
    const own = all.filter(({ file }) => file === this.#path), sorted = [...own, ...all.filter(({ file }) => file !== this.#path)];
    const title = buffer?.problems ? "Why this draft is not live" : !current ? "Checking…"
      : this.#checked.failure ?? (all.length ? `Check finds ${all.length}` : "Check finds nothing");
    this.#editor.mark(own);
    fill(this.#findings, h("h3", {}, title), h("ul", {}, ...sorted.slice(0, MOST_FINDINGS).map(({ file, line, message, warning }) =>
      h("li", { class: warning ? "warning" : "error" }, h("b", {}, warning ? "Warning " : "Error "), lineLink(file, line), ` ${message}`))));
  }
}
