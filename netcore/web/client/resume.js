// Keeps the token by which a player comes back logged in: GMCP's Mudd.Resume.

/** A page that loads more than this many milliseconds after the last was left may have another person at it. */
const AWAY = 60_000;
/** Milliseconds between renewals. A token lasts twelve hours. */
const RENEWAL = 3600_000;
/** How many milliseconds the first screen is held back for an answer. */
const PATIENCE = 3000;

/** @typedef {{ account: string, token: string, leftAt?: number }} Kept */

export class Resume {
  #key;
  #send;
  /** @type {Kept | null} */ #kept = null;
  /** @type {"new" | "listed" | "trying" | "later" | "settled"} how far this connection has got */ #stage = "new";
  /** @type {(() => void) | null} */ #held = null;
  #patience = 0;
  #renewal = 0;
  /** Whether the game closed the last connection on purpose. */
  dismissed = false;

  /**
   * @param {URL} socket tells this game from others at the same origin
   * @param {(name: string, value: unknown) => boolean} send reports whether the server takes GMCP
   */
  constructor(socket, send) {
    this.#key = `mudd.resume ${socket.pathname}`;
    this.#send = send;
    try {
      // This storage is the tab's own, and goes with it.
      this.#kept = JSON.parse(sessionStorage.getItem(this.#key) ?? "null");
    } catch { /* it is turned off */ }
  }

  /** Whether a new connection would be logged in, with nothing typed. */
  get possible() {
    return this.#kept !== null && (this.#stage === "new" || this.#stage === "settled");
  }

  /** Comes before each connection. */
  open() {
    const kept = this.#kept;
    this.dismissed = false;
    this.#keep(kept && Date.now() - (kept.leftAt ?? Date.now()) < AWAY ? { account: kept.account, token: kept.token } : null);
  }

  /** Follows all that the server sends, and introduces the client as soon as GMCP is agreed. */
  greet() {
    if (this.#stage !== "new" || !this.#send("Core.Supports.Add", ["Mudd.Resume 1"])) return;
    this.#stage = "listed";
    this.#renewal = setInterval(() => this.#kept && this.#send("Mudd.Resume.Renew", {}), RENEWAL);
    if (this.#kept) this.#patience = setTimeout(() => this.#release(), PATIENCE);
  }

  /** Shows the token, if there is one, to a server that has said that it is ready. */
  show() {
    if (!this.#kept) return;
    this.#stage = "trying";
    this.#send("Mudd.Resume.Use", this.#kept);
  }

  /** Follows each prompt, as the game may have had a question to ask first. */
  prompted() {
    if (this.#stage === "later") this.show();
  }

  /** @param {() => void} action is called at once, or else when the token has failed */
  unlessResumed(action) {
    if (this.#patience) this.#held = action;
    else action();
  }

  /** @param {{ account?: unknown, token?: unknown }} message */
  take({ account, token }) {
    if (typeof account !== "string" || typeof token !== "string") return;
    this.#stage = "settled";
    this.#keep({ account, token });
  }

  /**
   * @param {{ success?: unknown, later?: unknown }} message
   * @returns {boolean} whether the player is back
   */
  result({ success, later }) {
    if (this.#stage !== "trying") return false;
    this.#stage = later === true ? "later" : "settled";
    if (success === true) this.#held = null;
    else if (later !== true) this.#keep(null);
    this.#release();
    return success === true;
  }

  /** Follows the game's word that this client is not to come back. */
  end() {
    this.dismissed = true;
    this.#keep(null);
  }

  /** Follows a close. */
  hangUp() {
    clearInterval(this.#renewal);
    this.#stage = "new";
    this.#held = null;
    this.#release();
  }

  /** Notes when the page was left, as a browser can bring back a closed tab with its storage. */
  leave() {
    if (this.#kept) this.#keep({ leftAt: Date.now(), ...this.#kept });
  }

  #release() {
    const action = this.#held;
    clearTimeout(this.#patience);
    this.#patience = 0;
    this.#held = null;
    action?.();
  }

  /** @param {Kept | null} kept */
  #keep(kept) {
    this.#kept = kept;
    try {
      if (kept) sessionStorage.setItem(this.#key, JSON.stringify(kept));
      else sessionStorage.removeItem(this.#key);
    } catch { /* it then lasts only as long as the page */ }
  }
}
