// Finds out that a connection has died without closing, as when a phone changes network.

/** Milliseconds of silence after which the server is asked for a sign of life. */
const QUIET = 30_000;
/** Milliseconds that it has to give one. */
const PATIENCE = 8000;
/** Milliseconds that a command may go unanswered before that. */
const SLOW = 2000;

export class Watchdog {
  #ping;
  #giveUp;
  #timer = 0;
  /** @type {"quiet" | "expecting" | "pinged"} */ #stage = "quiet";

  /**
   * @param {() => boolean} ping reports whether it asked
   * @param {() => void} giveUp
   */
  constructor(ping, giveUp) {
    this.#ping = ping;
    this.#giveUp = giveUp;
  }

  /** Follows all that the server sends. A page that nobody can see lets the server be. */
  heard() {
    this.#wait("quiet", QUIET, () => document.hidden || this.check());
  }

  /** Follows what the player sends. */
  expect() {
    if (this.#stage === "quiet") this.#wait("expecting", SLOW, () => this.check());
  }

  /** Asks for a sign of life now. */
  check() {
    if (this.#stage === "pinged") return;
    if (this.#ping()) this.#wait("pinged", PATIENCE, this.#giveUp);
    else this.stop();
  }

  stop() {
    clearTimeout(this.#timer);
    this.#stage = "quiet";
  }

  /**
   * @param {"quiet" | "expecting" | "pinged"} stage
   * @param {number} time
   * @param {() => unknown} then
   */
  #wait(stage, time, then) {
    clearTimeout(this.#timer);
    this.#stage = stage;
    this.#timer = setTimeout(then, time);
  }
}
