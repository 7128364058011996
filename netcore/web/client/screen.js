// The scrolling log of game text.

import { Grid } from "./grid.js";
import { commandOf, makeLink } from "./links.js";
import { DRAWING, paint, plainStyle, restyle } from "./paint.js";

const MAX_LINES = 2000;
const MAX_LINE_CELLS = 4096; // a longer line is broken
const MAX_ESCAPE = 256;
const MAX_OSC = 4096; // a longer one makes no link
const MAX_RECENT = 4096;
const LINES_TO_COMPLETE_FROM = 100;
// A control sequence, an OSC sequence, a two-character escape, a control character, or text.
const TOKEN = /\x1b\[([0-?]*)[ -/]*([@-~])|\x1b\]([^\x07\x1b\n]*)(\x07|\x1b\\)?|\x1b[ -/]*[0-Z\\^-~]|[\0-\x1f\x7f]|([^\0-\x1f\x7f]{1,1024})/gu;
const UNFINISHED_ESCAPE = /\x1b(\[[0-?]*[ -/]*|[ -/]*)$/;
const UNFINISHED_OSC = /(\x1b\][^\x07\x1b\n]*)(\x1b?)$/;

export class Screen {
  #log;
  #ruler;
  #latest;
  #style = plainStyle();
  #held = "";
  /** @type {HTMLElement | null} the unfinished line */ #line = null;
  /** The command of the link that is open, or "". */
  #command = "";
  /** @type {HTMLElement | null} its button, once it has any text */ #link = null;
  #cells = 0;
  #unanswered = false;
  #following = true;
  #scrollDue = false;
  /** @type {HTMLElement[]} the lines since the last flush */ #fresh = [];
  #widestArt = 0;

  /** The text that has come since the player last answered. */
  recent = "";

  /**
   * @param {HTMLElement} log
   * @param {HTMLElement} ruler is 100 cells wide and one high
   * @param {HTMLElement} latest is a button that leads back to the end
   */
  constructor(log, ruler, latest) {
    this.#log = log;
    this.grid = new Grid(log);
    this.#ruler = ruler;
    this.#latest = latest;
    let top = 0;
    log.addEventListener("scroll", () => {
      if (log.scrollHeight - log.scrollTop - log.clientHeight < 8) this.#follow(true);
      else if (log.scrollTop < top && !this.#scrollDue) this.#follow(false);
      top = log.scrollTop;
    });
    log.addEventListener("wheel", (event) => event.deltaY < 0 && log.scrollTop > 0 && this.#follow(false), { passive: true });
    latest.addEventListener("click", () => this.toEnd());
    new ResizeObserver(() => this.#following && this.#scroll()).observe(log);
  }

  /** @returns {{ columns: number, rows: number }} */
  get size() {
    const cell = this.#ruler.getBoundingClientRect(), style = getComputedStyle(this.#log);
    const width = this.#log.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
    return {
      columns: Math.max(Math.floor((100 * width) / cell.width), 10),
      rows: Math.max(Math.floor(this.#log.clientHeight / cell.height) - 1, 5),
    };
  }

  /** The text of the unfinished line. */
  get prompt() {
    return this.#line?.textContent ?? "";
  }

  /** The text of the last lines, newest first. */
  get lines() {
    return [...this.#log.children].slice(-LINES_TO_COMPLETE_FROM).map((line) => line.textContent ?? "").reverse();
  }

  /** @param {string} text from the game, which may be cut anywhere */
  write(text) {
    text = this.#held + text;
    const osc = UNFINISHED_OSC.exec(text);
    const unfinished = osc?.[0] ?? UNFINISHED_ESCAPE.exec(text.slice(-MAX_ESCAPE))?.[0] ?? "";
    // Of an OSC sequence that is too long, enough is kept to tell that it was.
    this.#held = osc ? osc[1].slice(0, 2 * MAX_OSC) + osc[2] : unfinished;
    const finished = text.slice(0, text.length - unfinished.length);
    for (const [token, parameters, final, body, terminator, run] of finished.matchAll(TOKEN)) {
      if (final && (this.grid.open || parameters.startsWith("?"))) this.grid.obey(parameters, final);
      else if (this.grid.open) this.grid.add(run ?? "");
      else if (run) this.#add(run);
      else if (body?.startsWith("8;")) this.#openLink(terminator && body.length <= MAX_OSC ? body : "");
      else if (final === "m") this.#style = restyle(this.#style, parameters);
      else if (token === "\b") this.#erase();
      else if (token === "\n") {
        this.#openLink(""); // one that is left open must not take in the next message
        this.#endLine();
      }
    }
  }

  /** Notes that the unfinished line is a prompt. */
  markPrompt() {
    this.#unanswered = true;
    if (!/[\p{L}\p{N}]/u.test(this.prompt)) this.#line?.setAttribute("aria-hidden", "true");
  }

  /** @param {string | null} line is the answer to show, or null for a password or key */
  answer(line) {
    this.#unanswered = false;
    this.#openLink("");
    if (line !== null) {
      const typed = this.#openLine().appendChild(document.createElement("span"));
      typed.className = "typed";
      typed.textContent = line;
      if (line && this.#line?.hasAttribute("aria-hidden")) this.#line.classList.add("answered");
      this.#endLine();
    }
    this.recent = "";
    this.toEnd();
  }

  /** @param {string} text of the page's own, between connections */
  notice(text) {
    this.grid.show(false);
    if (this.#line) this.#endLine();
    this.#style = plainStyle();
    this.#held = "";
    this.#openLink("");
    this.#openLine().append(text);
    this.#line?.classList.add("notice");
    this.#endLine();
    this.flush();
  }

  /** @param {string} text describes a sound, and goes above the unfinished line */
  caption(text) {
    const line = this.#log.insertBefore(document.createElement("div"), this.#line);
    line.className = "caption";
    line.textContent = `[${text.replace(/\s+/g, " ")}]`;
  }

  /** Finishes a batch of writes. */
  flush() {
    this.grid.flush();
    if (this.#widestArt) this.#fitArt();
    this.#fresh = [];
    while (this.#log.childElementCount > MAX_LINES) this.#log.firstElementChild?.remove();
    if (this.#following) this.#scroll();
    else this.#latest.hidden = false;
  }

  toEnd() {
    this.#follow(true);
    this.flush();
  }

  /** @param {number} pages to scroll, negative for back */
  page(pages) {
    if (pages < 0 && this.#log.scrollTop > 0) this.#follow(false);
    this.#log.scrollTop += pages * 0.9 * this.#log.clientHeight;
  }

  /** @param {boolean} following */
  #follow(following) {
    this.#following = following;
    if (following) this.#latest.hidden = true;
  }

  /** Scrolls to the end once a frame, as each time costs a layout. */
  #scroll() {
    if (this.#scrollDue) return;
    this.#scrollDue = true;
    requestAnimationFrame(() => {
      this.#scrollDue = false;
      if (this.#following) this.#log.scrollTop = this.#log.scrollHeight;
    });
  }

  #openLine() {
    if (!this.#line) this.#fresh.push((this.#line = this.#log.appendChild(document.createElement("div"))));
    return this.#line;
  }

  /** @param {string} body of an OSC 8 sequence. Any that gives no command closes the link. */
  #openLink(body) {
    this.#command = commandOf(/^8;[^;]*;(.*)/.exec(body)?.[1] ?? "");
    this.#link = null;
  }

  /** @param {string} text */
  #add(text) {
    // The server takes a line that was typed ahead of its prompt to have ended that.
    if (this.#unanswered) this.#endLine();
    if (this.#cells >= MAX_LINE_CELLS) {
      this.#endLine();
      this.#openLine().classList.add("continued");
    }
    const line = this.#openLine(), [run, cells] = paint(text, this.#style);
    if (this.#command && this.#link?.parentNode !== line) this.#link = line.appendChild(makeLink(this.#command));
    (this.#link ?? line).append(run);
    this.#cells += cells;
    this.recent = (this.recent + text).slice(-MAX_RECENT);
    if (DRAWING.test(text) || (this.#style.background !== undefined && !text.trim())) line.classList.add("art");
    if (line.classList.contains("art")) this.#widestArt = Math.max(this.#widestArt, this.#cells);
  }

  #erase() {
    const last = this.#line?.lastElementChild;
    if (!last) return;
    last.textContent = [...(last.textContent ?? "")].slice(0, -1).join("");
    if (!last.textContent) last.remove();
    this.#cells--;
  }

  #endLine() {
    // A prompt that other text has interrupted will be shown again.
    if (this.#unanswered) this.#line?.remove();
    else this.#openLine();
    this.#line = null;
    this.#cells = 0;
    this.#unanswered = false;
    this.recent = this.recent.slice(-MAX_RECENT) + "\n";
  }

  /** Treats a batch's art as one picture, and shrinks it if it is too wide. */
  #fitArt() {
    const isArt = (/** @type {HTMLElement} */ line) => line.classList.contains("art");
    const scale = Math.max(Math.min(this.size.columns / this.#widestArt, 1), 0.3);
    const lines = this.#fresh.slice(this.#fresh.findIndex(isArt), this.#fresh.findLastIndex(isArt) + 1);
    const painted = lines.length > 1 && lines.some((line) => line.querySelector(".block, .filled"));
    for (const line of lines) {
      line.classList.add("art");
      line.classList.toggle("painted", painted);
      line.style.setProperty("--scale", String(scale));
    }
    this.#widestArt = 0;
  }
}
