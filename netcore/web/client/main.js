// Joins the page's parts to the game, and keeps them connected.

import { byId } from "./dom.js";
import { joinStudio } from "./frame.js";
import { Input } from "./input.js";
import { Links } from "./links.js";
import { Atlas } from "./map.js";
import { option, setUpOptions } from "./options.js";
import { Resume } from "./resume.js";
import { Screen } from "./screen.js";
import { Sound } from "./sound.js";
import { Telnet } from "./telnet.js";
import { hideVitals, showVitals } from "./vitals.js";
import { Watchdog } from "./watchdog.js";
import { Welcome } from "./welcome.js";

/** Seconds to wait before each attempt to get a connection back. */
const RETRIES = [1, 2, 3, 5, 10, 15, 30, 30, 60, 60, 60];
/** A close this many milliseconds after a command, or after opening, is the answer to it. */
const AT_ONCE = 3000;
/** The status of a close by a server that will be back. */
const RESTARTING = 1012;
/** How many milliseconds a connection may take to open. On a network that has gone, it never fails. */
const OPENING = 20_000;

const url = new URL("ws", location.href);
url.protocol = url.protocol.replace("http", "ws");

/** @type {Telnet | null} */ let telnet = null;
/** @type {WebSocket | null} */ let socket = null;
let retries = 0, retryTimer = 0, answeredAt = 0;
/** The connection was lost, and not ended. */
let wanted = false;

const tellStudio = joinStudio((piece) => telnet?.gmcp("Mudd.Studio", piece) ?? false);
const screen = new Screen(byId("log"), byId("ruler"), byId("latest"));
const atlas = new Atlas(sendCommand);
const links = new Links(byId("log"), sendCommand);
const sound = new Sound((text) => screen.caption(text));
const welcome = new Welcome(sendCredentials, () => input.focus());
const resume = new Resume(url, (name, value) => telnet?.gmcp(name, value) ?? false);
// Giving up on a link that is only slow would cost a guest their character.
const watchdog = new Watchdog(() => resume.possible && (telnet?.gmcp("Core.Ping", 0) ?? false), reconnect);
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
  vocabulary: () => ({ commands: [...atlas.exits, ...links.commands], lines: [...atlas.exits, ...screen.lines] }),
});

/** @param {string} command comes from a click, so it must never become a password or a run of keys */
function sendCommand(command) {
  if (telnet?.mode === "line" && input.takesCommands) sendLine(command, false);
}

/** @param {object} credentials */
function sendCredentials(credentials) {
  if (!telnet?.gmcp("Char.Login.Credentials", credentials)) {
    connect();
    return false;
  }
  answeredAt = performance.now();
  screen.toEnd();
  return true;
}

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
  watchdog.expect();
}

const terminal = () => ({ ...screen.size, screenReader: byId("reader").checked });

/** @type {Record<string, (value: any) => void>} what to do with each GMCP message */
const messages = {
  "char.login.default": (offer) => resume.unlessResumed(() => welcome.offer(offer)),
  "char.login.result": (result) => welcome.result(result),
  "char.name": ({ name }) => {
    byId("player").textContent = String(name ?? "");
    welcome.close();
  },
  "char.vitals": showVitals,
  "client.media.default": (settings) => sound.setDefault(settings),
  "client.media.load": (request) => sound.load(request),
  "client.media.play": (request) => sound.play(request),
  "client.media.stop": (filter) => sound.stop(filter),
  "mudd.studio": (piece) => tellStudio({ piece }),
  "mudd.resume.end": () => resume.end(),
  "mudd.resume.ready": () => resume.show(),
  "mudd.resume.result": (result) => resume.result(result) && welcome.close(),
  "mudd.resume.token": (token) => resume.take(token),
  "room.info": (info) => atlas.enter(info),
};

/** @type {import("./telnet.js").Listener} */
const listener = {
  text(text) {
    screen.write(text);
    if (!screen.grid.open) tellStudio({ text });
  },
  prompt() {
    screen.markPrompt();
    resume.prompted();
  },
  named(name) {
    document.title = byId("name").textContent = name;
  },
  gmcp(name, value) {
    if (typeof value === "object" && value && Object.hasOwn(messages, name)) messages[name](value);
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
  resume.open();
  retryTimer = setTimeout(() => socket?.close(), OPENING);
  const opening = (socket = new WebSocket(url, "telnet.mudstandards.org"));
  let openedAt = Infinity;
  answeredAt = 0;
  setStatus("Connecting…");
  opening.binaryType = "arraybuffer";
  opening.onopen = () => {
    clearTimeout(retryTimer);
    openedAt = performance.now();
    telnet = new Telnet((bytes) => opening.send(bytes), listener, terminal());
    setStatus("Connected");
  };
  opening.onmessage = ({ data }) => {
    if (!telnet) return;
    telnet.receive(new Uint8Array(data));
    resume.greet();
    watchdog.heard();
    if (screen.grid.open) input.askOnScreen(screen.grid.text, screen.grid.typing);
    else input.ask(telnet.mode, screen.prompt, screen.recent);
    screen.flush();
  };
  opening.onclose = ({ wasClean, code }) => {
    const now = performance.now(), returning = resume.possible;
    hangUp();
    if (code === RESTARTING || answeredAt || now - openedAt > AT_ONCE) retries = 0;
    // Stay away after "quit", and when the server tires of an unattended login prompt.
    const meant = wasClean && code !== RESTARTING && (answeredAt ? now - answeredAt < AT_ONCE : retries === 0);
    wanted = !resume.dismissed && (returning || !meant);
    if (!wanted || retries >= RETRIES.length) return setStatus("Disconnected");
    retryTimer = setTimeout(connect, RETRIES[retries++] * (750 + 500 * Math.random()));
    setStatus("Retrying…");
  };
}

/** Gives up any connection for a new one. */
function reconnect() {
  hangUp();
  retries = 0;
  connect();
}

/** Follows a sign that the network may have changed. */
function checkConnection() {
  if (telnet) watchdog.check();
  else if (wanted) reconnect();
}

/** Lets go of the connection, and of all that came with it. */
function hangUp() {
  clearTimeout(retryTimer);
  if (socket) {
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close(1000);
  }
  if (telnet) screen.notice("The connection has closed.");
  telnet = socket = null;
  watchdog.stop();
  resume.hangUp();
  input.hangUp();
  welcome.hangUp();
  sound.hangUp();
  links.retire();
  atlas.show(false);
  hideVitals();
  tellStudio({ closed: true });
}

// A browser may keep a page that has been left, with its socket open, for the Back button.
addEventListener("pagehide", () => {
  wanted = false;
  hangUp();
  resume.leave();
  welcome.close();
  byId("password").value = "";
  setStatus("Disconnected");
});

addEventListener("online", checkConnection);
document.addEventListener("visibilitychange", () => document.hidden || checkConnection());

const describe = () => telnet?.describe(terminal());
setUpOptions();
option("reader", "checked", describe);
option("sound", "checked", (on) => sound.turn(on));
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
byId("log").addEventListener("click", () => {
  if (!String(getSelection()) && matchMedia("(pointer: fine)").matches) input.focus();
});
byId("grid").addEventListener("click", () => String(getSelection()) || input.focus());
connect();
