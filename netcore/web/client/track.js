// One playing of one sound file.

/** Milliseconds between changes of volume. */
const TICK = 50;
const FADE_AWAY = 5000;

/**
 * Returns a number from the game within its range, or a default for anything else.
 * @param {unknown} value
 * @param {number} fallback
 * @param {number} most
 */
export function amount(value, fallback, most = Infinity) {
  const number = typeof value === "number" ? value : parseFloat(String(value));
  return Number.isFinite(number) ? Math.min(Math.max(number, 0), most) : fallback;
}

export class Track {
  #ended;
  /** @type {HTMLAudioElement | null} */ #audio = null;
  #timer = 0;
  #passes = 0;
  /** @type {{ until: number, length: number } | null} */ #fadingAway = null;

  /**
   * @param {string} url
   * @param {Record<string, any>} request is the body of Client.Media.Play
   * @param {(track: Track) => void} ended
   */
  constructor(url, request, ended) {
    this.url = url;
    this.request = request;
    this.#ended = ended;
  }

  /** Whether it goes on until it is stopped. */
  get endless() {
    return Number(this.request.loops) === -1 && !this.#fadingAway;
  }

  get fadingAway() {
    return this.#fadingAway !== null;
  }

  get #lastPass() {
    return Number(this.request.loops) !== -1 && this.#passes >= amount(this.request.loops, 1);
  }

  play() {
    if (this.#audio) return;
    const audio = (this.#audio = new Audio(this.url));
    audio.loop = this.endless && !this.request.start && !this.request.finish; // this leaves no gap
    audio.onended = () => this.#nextPass(audio);
    audio.onerror = () => this.stop();
    audio.volume = 0;
    let startedAt = Infinity;
    audio.onplaying = () => (startedAt = Math.min(startedAt, performance.now()));
    const tick = () => this.#tick(audio, Math.max(performance.now() - startedAt, 0));
    this.#timer = setInterval(tick, TICK);
    this.#passes = 0;
    this.#startPass(audio);
    tick();
  }

  /** Lets go of the file, but may be played again. */
  silence() {
    const audio = this.#audio;
    if (!audio) return;
    this.#audio = audio.onended = audio.onerror = null;
    clearInterval(this.#timer);
    audio.pause();
    audio.removeAttribute("src");
    audio.load();
  }

  stop() {
    this.silence();
    this.#ended(this);
  }

  /** @param {unknown} milliseconds */
  fadeAway(milliseconds) {
    const length = amount(milliseconds, amount(this.request.fadeout, FADE_AWAY));
    if (!this.#audio || !length) return this.stop();
    this.#fadingAway ??= { until: performance.now() + length, length };
  }

  /** @param {HTMLAudioElement} audio */
  #startPass(audio) {
    this.#passes++;
    audio.currentTime = amount(this.request.start, 0) / 1000;
    audio.play().catch(() => {
      if (this.#audio !== audio) return;
      // A browser may refuse until the page has been touched. What is endless waits for that.
      if (this.endless) this.silence();
      else this.stop();
    });
  }

  /** @param {HTMLAudioElement} audio */
  #nextPass(audio) {
    if (this.#lastPass || amount(this.request.start, 0) >= this.#finish(audio)) this.stop();
    else this.#startPass(audio);
  }

  /**
   * Returns where a pass ends, in milliseconds.
   * @param {HTMLAudioElement} audio
   */
  #finish(audio) {
    return Math.min(amount(this.request.finish, 0) || Infinity, audio.duration * 1000 || Infinity);
  }

  /**
   * @param {HTMLAudioElement} audio
   * @param {number} played is in milliseconds
   */
  #tick(audio, played) {
    const left = this.#finish(audio) - audio.currentTime * 1000;
    const fadeIn = amount(this.request.fadein, 0);
    const fadeOut = this.#lastPass ? amount(this.request.fadeout, 0) : 0;
    const away = this.#fadingAway ? (this.#fadingAway.until - performance.now()) / this.#fadingAway.length : 1;
    if (away <= 0) return this.stop();
    if (left <= 0 && !audio.loop && !audio.ended) return this.#nextPass(audio);
    const level = Math.min(1, away, fadeIn ? played / fadeIn : 1, fadeOut ? Math.max(left, 0) / fadeOut : 1);
    audio.volume = (level * amount(this.request.volume, 50, 100)) / 100;
  }
}
