// Sound, from GMCP's Client.Media. Nothing is fetched while it is off.

import { amount, Track } from "./track.js";

const MAX_TRACKS = 8;
const MAX_LOADS = 32;
const MAX_CAPTION = 200;
const OWN_FOLDER = "media/";

/**
 * Returns the address of a file, or null if it is not on the page's own origin.
 * @param {string} folder
 * @param {string} name
 */
function locate(folder, name) {
  try {
    const base = new URL(folder.replace(/\/?$/, "/"), location.href);
    const url = new URL(name.split("/").map(encodeURIComponent).join("/"), base);
    return url.href.startsWith(`${location.origin}/`) ? url.href : null;
  } catch {
    return null; // it is no address
  }
}

export class Sound {
  #caption;
  #on = false;
  #folder = OWN_FOLDER;
  /** @type {Set<Track>} oldest first. While sound is off, it holds only the endless ones. */ #tracks = new Set();
  /** @type {Set<string>} addresses to fetch ahead */ #loads = new Set();
  /** @type {AbortController | null} */ #loading = null;

  /** @param {(text: string) => void} caption */
  constructor(caption) {
    this.#caption = caption;
    for (const event of ["click", "keydown"]) document.addEventListener(event, () => this.#resume());
  }

  /** @param {boolean} on */
  turn(on) {
    this.#on = on;
    if (on) return this.#resume();
    this.#loading?.abort();
    for (const track of this.#tracks) {
      if (track.endless) track.silence();
      else track.stop();
    }
  }

  /**
   * A game may know itself by another address than the page does, so one elsewhere counts as none.
   * @param {{ url?: unknown }} settings
   */
  setDefault({ url }) {
    this.#folder = typeof url === "string" && url && locate(url, "") ? url : OWN_FOLDER;
  }

  /** @param {Record<string, any>} request */
  load(request) {
    const url = this.#address(request);
    if (url && this.#loads.size < MAX_LOADS) this.#loads.add(url);
    this.#fetchAhead();
  }

  /** @param {Record<string, any>} body */
  play(body) {
    /** @type {Record<string, any>} */
    const request = { ...body, type: body.type ?? "sound" };
    const url = this.#address(request);
    const tracks = [...this.#tracks];
    const same = tracks.find((old) => old.url === url && old.request.type === "music" && !old.fadingAway);
    if (same && request.type === "music") {
      if (request.continue !== false) {
        same.request.volume = request.volume;
        return;
      }
      same.stop();
    }
    if (typeof request.caption === "string" && request.caption) this.#caption(request.caption.slice(0, MAX_CAPTION));
    if (!url || request.type === "video") return;
    for (const old of tracks) {
      const replaced = request.key !== undefined && old.request.key === request.key;
      const outranked = amount(old.request.priority, Infinity) < amount(request.priority, 0);
      if (replaced || outranked) old.stop();
    }
    this.#add(new Track(url, request, (track) => this.#tracks.delete(track)));
  }

  /** @param {Record<string, any>} filter */
  stop(filter) {
    for (const track of this.#tracks) {
      const differs = (/** @type {string} */ key) => filter[key] !== undefined && filter[key] !== track.request[key];
      if (["name", "type", "tag", "key"].some(differs)) continue;
      if (amount(track.request.priority, 0) > amount(filter.priority, Infinity)) continue;
      if (filter.fadeaway === true) track.fadeAway(filter.fadeout);
      else track.stop();
    }
  }

  /** Forgets all that a connection asked for. */
  hangUp() {
    this.stop({});
    this.#loads.clear();
    this.#loading?.abort();
    this.#folder = OWN_FOLDER;
  }

  /** @param {Record<string, any>} request */
  #address({ name, url }) {
    if (typeof name !== "string" || !name) return null;
    return locate(typeof url === "string" && url ? url : this.#folder, name);
  }

  /** @param {Track} track */
  #add(track) {
    if (!this.#on && !track.endless) return;
    const tracks = [...this.#tracks];
    if (tracks.length >= MAX_TRACKS) (tracks.find((old) => !old.endless) ?? tracks[0]).stop();
    this.#tracks.add(track);
    if (this.#on) track.play();
  }

  #resume() {
    if (!this.#on) return;
    for (const track of this.#tracks) track.play();
    this.#fetchAhead();
  }

  /** Brings files into the browser's cache one at a time, as each takes one of the player's connections. */
  async #fetchAhead() {
    if (this.#loading) return;
    for (const url of this.#loads) {
      if (!this.#on) break;
      this.#loads.delete(url);
      this.#loading = new AbortController();
      try {
        const response = await fetch(url, { mode: "same-origin", signal: this.#loading.signal });
        await response.body?.pipeTo(new WritableStream());
      } catch { /* playing it will try again */ }
    }
    this.#loading = null;
  }
}
