// Joins the page's parts to the game, and keeps them connected.

import { byId } from "./dom.js";
import { Input } from "./input.js";
import { Atlas } from "./map.js";
import { Screen } from "./screen.js";
import { Telnet } from "./telnet.js";

/** Seconds to wait before each attempt to get a connection back. */
const RETRIES = [1, 2, 3, 5, 10, 15, 30, 30, 60, 60, 60];
/** A close this many milliseconds after a command, or after opening, is the answer to it. */
const AT_ONCE = 3000;
/** The status of a close by a server that will be back. */
const RESTARTING = 1012;

/** @type {Telnet | null} */ let telnet = null;
/** @type {WebSocket | null} */ let socket = null;
let retries = 0, retryTimer = 0, answeredAt = 0;

const screen = new Screen(byId("log"), byId("ruler"), byId("latest"));
const atlas = new Atlas((command) => telnet?.mode === "line" && sendLine(command, false));
const input = new Input({
  line: sendLine,
  key(key) {
    telnet?.type(key);
    answered(null);
  },
  interrupt() {
    telnet?.interrupt();
    answered(null);
  },
  page: (pages) => screen.page(pages),
});

/**
 * @param {string} line
 * @param {boolean} secret
 */
function sendLine(line, secret) {
  if (!telnet) {
    connect();
    return false;
  }
  telnet.type(`${line}\r\n`);
  answered(secret ? null : line);
  return true;
}

/** @param {string | null} shown */
function answered(shown) {
  answeredAt = performance.now();
  screen.answer(shown);
}

const terminal = () => ({ ...screen.size, screenReader: byId("reader").checked });

/** @type {import("./telnet.js").Listener} */
const listener = {
  text: (text) => screen.write(text),
  prompt: () => screen.markPrompt(),
  named(name) {
    document.title = byId("name").textContent = name;
  },
  gmcp(name, value) {
    if (typeof value !== "object" || !value) return;
    if (name === "room.info") atlas.enter(value);
    if (name === "char.name") byId("player").textContent = String(value.name ?? "");
    const health = Number(value.hp), most = Number(value.maxhp);
    if (name === "char.vitals" && Number.isFinite(health + most) && most > 0) {
      Object.assign(byId("health"), { max: most, value: health });
      byId("health-text").textContent = `Health ${health} of ${most}`;
      byId("vitals").hidden = false;
    }
  },
};

/** @param {string} text */
function setStatus(text) {
  byId("status").textContent = text;
  byId("status").classList.toggle("connected", telnet !== null);
  byId("reconnect").hidden = socket !== null;
}

function connect() {
  if (socket) return;
  clearTimeout(retryTimer);
  const url = new URL("ws", location.href);
  url.protocol = url.protocol.replace("http", "ws");
  const opening = (socket = new WebSocket(url, "telnet.mudstandards.org"));
  let openedAt = Infinity;
  answeredAt = 0;
  setStatus("Connecting…");
  opening.binaryType = "arraybuffer";
  opening.onopen = () => {
    openedAt = performance.now();
    telnet = new Telnet((bytes) => opening.send(bytes), listener, terminal());
    setStatus("Connected");
  };
  opening.onmessage = ({ data }) => {
    if (!telnet) return;
    telnet.receive(new Uint8Array(data));
    input.ask(telnet.mode, screen.prompt, screen.recent);
    screen.flush();
  };
  opening.onclose = ({ wasClean, code }) => {
    const now = performance.now();
    if (telnet) screen.notice("The connection has closed.");
    telnet = socket = null;
    input.hangUp();
    atlas.show(false);
    byId("vitals").hidden = true;
    if (code === RESTARTING || answeredAt || now - openedAt > AT_ONCE) retries = 0;
    // Stay away after "quit", and when the server tires of an unattended login prompt.
    const meant = wasClean && code !== RESTARTING && (answeredAt ? now - answeredAt < AT_ONCE : retries === 0);
    if (meant || retries >= RETRIES.length) return setStatus("Disconnected");
    retryTimer = setTimeout(connect, RETRIES[retries++] * (750 + 500 * Math.random()));
    setStatus("Retrying…");
  };
}

/**
 * Applies an option now and on each change, and remembers it if the browser allows.
 * @param {string} id
 * @param {"checked" | "value"} property
 * @param {(value: any) => void} apply
 */
function option(id, property, apply) {
  const control = byId(id), key = `mudd.${id}`;
  try {
    control[property] = JSON.parse(localStorage.getItem(key) ?? "null") ?? control[property];
    control.addEventListener("change", () => localStorage.setItem(key, JSON.stringify(control[property])));
  } catch { /* storage is turned off */ }
  control.addEventListener("input", () => apply(control[property]));
  apply(control[property]);
}

const describe = () => telnet?.describe(terminal());
option("reader", "checked", describe);
option("size", "value", (larger) => document.documentElement.style.setProperty("--larger", larger));
const resizes = new ResizeObserver(describe);
resizes.observe(byId("log"));
resizes.observe(byId("ruler"));

// Safari lays its keyboard over the page rather than shrinking it.
for (const event of ["resize", "scroll"]) {
  visualViewport?.addEventListener(event, () => {
    if (!visualViewport || Math.abs(visualViewport.scale - 1) > 0.01) return;
    document.body.style.setProperty("--height", `${visualViewport.height}px`);
    document.body.style.setProperty("--top", `${visualViewport.offsetTop}px`);
  });
}

byId("reconnect").addEventListener("click", () => {
  connect();
  input.focus();
});
byId("show-map").addEventListener("click", () => {
  byId("show-map").setAttribute("aria-expanded", byId("side").classList.toggle("open"));
});
byId("stage").addEventListener("pointerdown", () => (byId("options").open = false));
byId("log").addEventListener("click", () => {
  if (!String(getSelection()) && matchMedia("(pointer: fine)").matches) input.focus();
});
connect();
