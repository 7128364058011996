// The command line, the password field and single keys.

import { Completer } from "./complete.js";
import { byId, keepFocus, setButtons } from "./dom.js";

const MAX_HISTORY = 200;
const MAX_HOTKEYS = 24;
/** @type {Record<string, string>} */
const KEYS = {
  Enter: "\r\n", Escape: "\x1b", Backspace: "\x7f",
  ArrowUp: "\x1b[A", ArrowDown: "\x1b[B", ArrowRight: "\x1b[C", ArrowLeft: "\x1b[D",
};
/** @type {Record<string, string>} those that only a whole screen takes. Tab is left to move the focus. */
const SCREEN_KEYS = { Home: "\x1b[H", End: "\x1b[F", Insert: "\x1b[2~", Delete: "\x1b[3~", PageUp: "\x1b[5~", PageDown: "\x1b[6~" };
const SCREEN_BUTTONS = [
  ["Esc", KEYS.Escape], ["↑", KEYS.ArrowUp], ["↓", KEYS.ArrowDown], ["←", KEYS.ArrowLeft], ["→", KEYS.ArrowRight],
  ["Enter", KEYS.Enter], ["⌫", KEYS.Backspace],
];
// How menus and questions name their keys: "[R]ead", "(y/n)", ", Q stops".
const HOTKEY = /\[(\S)\]|\((\w(?:\/\w)+)\)|, ([A-Z]) [a-z]+(?=[^\n]*$)/g;

/**
 * @typedef {object} Player
 * @property {(line: string, secret: boolean) => boolean} line Reports whether it was sent.
 * @property {(key: string) => void} key
 * @property {() => void} interrupt
 * @property {(pages: number) => void} page
 * @property {() => import("./complete.js").Vocabulary} vocabulary
 */

/** @param {string} menu */
function keysNamedIn(menu) {
  const named = [...menu.matchAll(HOTKEY)].flatMap((match) => match[2]?.split("/") ?? match[1] ?? match[3]);
  return [...new Set(named)].slice(-MAX_HOTKEYS);
}

export class Input {
  #player;
  #completer;
  /** @type {import("./telnet.js").Mode} */ #mode = "line";
  /** @type {HTMLInputElement} */ #command = byId("command");
  /** @type {HTMLInputElement} */ #password = byId("password");
  /** @type {string[]} */ #history = [];
  /** @type {string[]} */ #hotkeys = [];
  #place = 0;
  /** @type {"keys" | "typing" | null} what the whole screen takes, if one is showing */ #screen = null;
  /** What was half typed, while the field is showing history or taking keys. */
  #draft = "";
  /**
   * Set while the rest of a password may still be typed for a connection that has
   * closed. It is the prompt that waits until then.
   * @type {Parameters<Input["ask"]> | null}
   */
  #waiting = null;

  /** @param {Player} player */
  constructor(player) {
    this.#player = player;
    this.#completer = new Completer(this.#command, () => {
      const { commands, lines } = player.vocabulary();
      return { commands: [...this.#history.toReversed(), ...commands], lines };
    });
    for (const form of [byId("line"), byId("secret")]) {
      form.addEventListener("submit", (/** @type {Event} */ event) => {
        event.preventDefault();
        this.#submit();
      });
      form.querySelectorAll("button").forEach(keepFocus);
    }
    byId("recall").addEventListener("click", () => this.#recall(-1));
    // A phone's keyboard says which key was pressed only by changing the field.
    for (const name of ["input", "compositionend"]) {
      this.#command.addEventListener(name, (event) => {
        const composing = this.#screen === "typing" && /** @type {InputEvent} */ (event).isComposing;
        if (this.#mode !== "key" || !this.#command.value || composing) return;
        player.key(this.#command.value);
        this.#command.value = "";
      });
    }
    this.#command.addEventListener("paste", (event) => this.#paste(event));
    document.addEventListener("keydown", (event) => this.#press(event));
    // This waits for the key to come up, or the same press would send what the field holds.
    document.addEventListener("keyup", ({ key, target }) => {
      if (key === "Enter" && (target === byId("log") || target === document.body)) this.focus();
    });
  }

  get #field() {
    return this.#mode === "secret" ? this.#password : this.#command;
  }

  /** Whether a line would be taken as a command, and not as a password or as keys. */
  get takesCommands() {
    return this.#mode === "line";
  }

  focus() {
    this.#field.focus();
  }

  /**
   * Readies the field that a prompt needs.
   * @param {import("./telnet.js").Mode} mode
   * @param {string} prompt
   * @param {string} menu is text that may name keys
   */
  ask(mode, prompt, menu) {
    if (this.#waiting) {
      this.#waiting = [mode, prompt, menu];
      return;
    }
    if (mode !== this.#mode) this.#switchTo(mode);
    if (this.#screen) this.#hotkeys = [];
    this.#screen = null;
    const question = /\p{L}/u.test(prompt) ? prompt.trim() : "";
    const label = question || { line: "Command", secret: "Password", key: "Press a key" }[mode];
    if (this.#field.ariaLabel !== label) this.#field.setAttribute("aria-label", label);
    this.#field.placeholder = mode === "key" ? "Press a key" : label.replace(/\s*[:>]$/, "");
    if (mode !== "key") return;
    const named = keysNamedIn(menu);
    if (named.length) this.#hotkeys = named; // a menu is not always shown again
    this.#showKeys([...this.#hotkeys.map((key) => [key, key]), ["Enter", KEYS.Enter], ["Esc", KEYS.Escape]]);
  }

  /**
   * Readies the field and the buttons for a whole screen.
   * @param {string} text is what it shows, which may name keys
   * @param {boolean} typing
   */
  askOnScreen(text, typing) {
    if (this.#mode !== "key") this.#switchTo("key");
    this.#screen = typing ? "typing" : "keys";
    this.#command.ariaLabel = this.#command.placeholder = typing ? "Type here" : "Press a key";
    this.#showKeys([...keysNamedIn(`${text}\n`).map((key) => [key, key]), ...SCREEN_BUTTONS]);
  }

  /** @param {string[][]} keys each have a name, and what they send */
  #showKeys(keys) {
    setButtons(byId("keys"), keys.map(([name, key]) => [name, () => this.#player.key(key)]));
  }

  /** Follows a close. A password's field stays until Enter, and that line is dropped. */
  hangUp() {
    if (this.#mode !== "secret") return this.ask("line", "", "");
    this.ask("secret", "Press Enter to continue", "");
    this.#waiting = ["line", "", ""];
  }

  /** @param {import("./telnet.js").Mode} mode */
  #switchTo(mode) {
    const focused = document.activeElement === this.#field || byId("keys").contains(document.activeElement);
    if (mode === "key") [this.#draft, this.#command.value] = [this.#command.value, ""];
    if (this.#mode === "key") this.#command.value = this.#draft;
    this.#mode = mode;
    this.#hotkeys = [];
    this.#password.value = "";
    // The focus moves before its old field goes, or a phone would put its keyboard away.
    const [shown, hidden] = mode === "secret" ? ["secret", "line"] : ["line", "secret"];
    byId(shown).hidden = false;
    if (focused) this.focus();
    byId(hidden).hidden = true;
    byId("keys").hidden = mode !== "key";
  }

  #submit() {
    const waiting = this.#waiting;
    if (waiting) {
      this.#waiting = null;
      this.#password.value = "";
      return this.ask(...waiting);
    }
    if (this.#mode === "key") return this.#player.key(KEYS.Enter);
    if (this.#send(this.#field.value)) this.#field.value = "";
  }

  /** @param {string} line */
  #send(line) {
    if (!this.#player.line(line, this.#mode === "secret")) return false;
    if (this.#mode === "line" && line && line !== this.#history.at(-1)) {
      this.#history = [...this.#history.slice(1 - MAX_HISTORY), line];
    }
    this.#place = this.#history.length;
    return true;
  }

  /** @param {number} step through the history, negative for older */
  #recall(step) {
    const place = this.#place + step;
    if (place < 0 || place > this.#history.length) return;
    if (this.#place === this.#history.length) this.#draft = this.#command.value;
    this.#place = place;
    this.#command.value = this.#history[place] ?? this.#draft;
  }

  /**
   * Sends each whole line of a paste, which the field would otherwise run together.
   * @param {ClipboardEvent} event
   */
  #paste(event) {
    const pasted = event.clipboardData?.getData("text/plain") ?? "", field = this.#command;
    if (this.#screen === "typing") {
      event.preventDefault();
      return this.#player.key(`\x1b[200~${pasted.replaceAll("\x1b", "")}\x1b[201~`);
    }
    if (this.#mode !== "line" || !/[\r\n]/.test(pasted)) return;
    event.preventDefault();
    const whole = field.value.slice(0, field.selectionStart ?? 0) + pasted + field.value.slice(field.selectionEnd ?? 0);
    const lines = whole.split(/\r\n|\r|\n/), rest = lines.pop() ?? "";
    if (lines.every((line) => this.#send(line))) field.value = rest;
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const field = this.#field, { key } = event;
    if (event.isComposing || event.altKey || event.metaKey) return;
    if (event.target !== field) {
      // Typing goes to the game from anywhere but another field, though a space presses buttons and scrolls.
      const ownKeys = /** @type {Element} */ (event.target).matches("#welcome input, select");
      if (key?.length === 1 && key !== " " && !event.ctrlKey && !ownKeys) this.focus();
      return;
    }
    if (this.#screen && event.ctrlKey && /^[abd-uw-z]$/.test(key)) this.#player.key(String.fromCharCode(key.charCodeAt(0) & 31));
    else if (this.#screen && SCREEN_KEYS[key]) this.#player.key(SCREEN_KEYS[key]);
    else if (event.ctrlKey) {
      if (key !== "c" || field.selectionStart !== field.selectionEnd || String(getSelection())) return;
      field.value = "";
      this.#player.interrupt();
    } else if (key === "PageUp" || key === "PageDown") this.#player.page(key === "PageUp" ? -1 : 1);
    else if (this.#mode === "key" && KEYS[key]) this.#player.key(KEYS[key]);
    else if (this.#mode === "line" && (key === "ArrowUp" || key === "ArrowDown")) this.#recall(key === "ArrowUp" ? -1 : 1);
    else if (this.#mode === "line" && key === "Tab" && !event.shiftKey && field.value.trim()) {
      byId("completion").textContent = this.#completer.next();
    } else return;
    event.preventDefault();
  }
}
