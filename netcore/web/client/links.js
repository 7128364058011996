// Links in the log: OSC 8 with the scheme "send:".

/**
 * Returns the command of a link, or "" if the address is anything but one line to send.
 * @param {string} address
 */
export function commandOf(address) {
  try {
    const command = decodeURIComponent(/^send:([^?]*)/i.exec(address)?.[1] ?? "");
    return /\p{Cc}/u.test(command) ? "" : command;
  } catch {
    return ""; // it is not percent-encoded UTF-8
  }
}

/** @param {string} command */
export function makeLink(command) {
  const link = document.createElement("button");
  link.type = "button";
  link.className = "link";
  link.value = link.title = command;
  link.tabIndex = -1; // the log is one stop for Tab, however many links it holds
  return link;
}

export class Links {
  #log;

  /**
   * @param {HTMLElement} log
   * @param {(command: string) => void} follow
   */
  constructor(log, follow) {
    this.#log = log;
    const linkAt = (/** @type {Event} */ event) => /** @type {Element} */ (event.target).closest("button");
    log.addEventListener("click", (event) => {
      const link = linkAt(event);
      if (link && !link.disabled) follow(link.value);
    });
    // The focus, and so a phone's keyboard, stays as it is.
    log.addEventListener("mousedown", (event) => linkAt(event) && event.preventDefault());
    log.addEventListener("keydown", (event) => this.#press(event));
  }

  /** @returns {HTMLButtonElement[]} those that still work, oldest first */
  get #live() {
    return [.../** @type {NodeListOf<HTMLButtonElement>} */ (this.#log.querySelectorAll("button:enabled"))];
  }

  /** What the links send, newest first. */
  get commands() {
    return this.#live.map((link) => link.value).reverse();
  }

  /** Turns the links so far into text, as they mean nothing to another connection. */
  retire() {
    for (const link of this.#live) link.disabled = true;
  }

  /**
   * Left and Right go from link to link, starting at the newest in view.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const links = this.#live;
    const place = links.findIndex((link) => link === event.target);
    const { bottom } = this.#log.getBoundingClientRect();
    const next = place < 0 ? links.findLast((link) => link.getBoundingClientRect().top < bottom) : links[place + step];
    if (!next) return;
    event.preventDefault();
    next.focus();
  }
}
