// Shows the views that the builder's role allows, and keeps them up to date.

import { byId } from "../dom.js";
import { AdminView } from "./admin.js";
import { AreaView } from "./area.js";
import { ask, command, Unreachable, whenGameSpeaks } from "./connection.js";
import { attempt, dialog, fill, h, tell } from "./elements.js";
import { ErrorsView } from "./errors.js";
import { FilesView } from "./files.js";
import { HistoryView } from "./history.js";
import { includes, state } from "./state.js";

/** Milliseconds between asking the server what has changed; and after the game has said something. */
const POLL = 2000, SOON = 300;

/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {(place: string) => Promise<void>} show is given what follows its name in the address
 * @property {() => Promise<void>} refresh is called every few seconds while it shows
 * @property {(undo: () => Promise<void>) => Promise<void>} [undo] calls that, and follows what it changes
 * @property {boolean} [unsaved]
 */

const TABS = [
  { name: "map", label: "Map", least: "writer", make: AreaView },
  { name: "files", label: "Files", least: "builder", make: FilesView },
  { name: "history", label: "History", least: "builder", make: HistoryView },
  { name: "errors", label: "Errors", least: "builder", make: ErrorsView },
  { name: "admin", label: "Admin", least: "admin", make: AdminView },
];

/** @type {Map<string, View>} those that have been opened, which keep what was typed in them */
const views = new Map();
let shown = "", failuresSeen = 0, timer = 0, polling = false;
/** The account whose views those are. */
let owner = "";
/** The game has spoken since the last poll began. */
let soon = false;

function drawTabs() {
  if (shown === "errors" || state.failures < failuresSeen) failuresSeen = state.failures;
  const allowed = TABS.filter(({ least }) => includes(least));
  if (allowed.length !== byId("views").children.length) {
    fill(byId("views"), ...allowed.map(({ name, label }) => h("a", { id: `tab-${name}`, href: `#${name}` }, label, h("b"))));
  }
  for (const { name } of allowed) byId(`tab-${name}`).ariaCurrent = name === shown ? "page" : null;
  const unseen = state.failures - failuresSeen;
  if (includes("builder")) byId("tab-errors").lastChild.textContent = unseen ? ` ${unseen} new` : "";
}

async function route() {
  const [, name, place] = /^#?([^/]*)\/?(.*)$/.exec(location.hash) ?? [];
  const tab = TABS.find((tab) => tab.name === name && includes(tab.least)) ?? TABS[0];
  if (!includes(tab.least)) return;
  const view = views.get(tab.name) ?? new tab.make();
  views.set(tab.name, view);
  if (!view.element.isConnected) byId("work").append(view.element);
  for (const other of byId("work").children) other.hidden = other !== view.element;
  shown = tab.name;
  drawTabs();
  await attempt(() => view.show(tab.name === name ? decodeURIComponent(place) : ""));
}

/** @param {string} text says why there is nothing to work on */
function closeGate(text) {
  shown = "";
  byId("gate-text").textContent = text;
  for (const other of byId("work").children) other.hidden = other !== byId("gate");
  showPlay(true);
}

/** @param {boolean} on */
function showPlay(on) {
  byId("play").hidden = !on;
  byId("show-play").ariaExpanded = String(on);
}

async function update() {
  const role = state.role;
  try {
    Object.assign(state, await ask("state"));
  } catch (error) {
    if (error instanceof Unreachable && shown) return showPlay(true); // the client says so, and tries again
    Object.assign(state, { name: "", role: "" });
  }
  if (state.name && state.name !== owner) {
    for (const view of views.values()) view.element.remove();
    views.clear();
    tell("");
    [owner, shown, failuresSeen] = [state.name, "", state.failures];
  }
  document.title = `${state.game} Studio`;
  byId("game").textContent = state.game;
  byId("who").textContent = state.name && `${state.name}, ${state.role}`;
  byId("undo").hidden = byId("show-play").hidden = !includes("writer");
  drawTabs();
  if (!state.name) return closeGate("Log in to the game beside this, with your own account.");
  if (!includes("writer")) return closeGate(`${state.name} is a player. To build, ask an admin to make you a writer or a builder.`);
  await (shown && role === state.role ? attempt(() => views.get(shown)?.refresh()) : route());
}

async function poll() {
  if (polling) return;
  polling = true;
  clearTimeout(timer);
  soon = false;
  if (!document.hidden) await update();
  polling = false;
  timer = setTimeout(poll, soon ? SOON : POLL);
}

whenGameSpeaks(() => {
  if (soon) return;
  soon = true;
  clearTimeout(timer);
  timer = setTimeout(poll, SOON);
});

/** Undoes the last step. If that is refused, the builder may leave it, and go on to the one before. */
async function undo() {
  const before = JSON.stringify(await ask("step")), answer = await command("@undo");
  const stuck = before !== "null" && before === JSON.stringify(await ask("step"));
  if (!stuck) return tell(answer);
  await dialog("That step cannot be undone", [h("p", {}, answer)], "Skip it", async () => tell(await command("@undo skip")));
}

byId("undo").addEventListener("click", () => attempt(async () => {
  await (views.get("map")?.undo?.(undo) ?? undo());
  await update();
}));
for (const event of ["pointerenter", "focus"]) {
  byId("undo").addEventListener(event, () => attempt(async () => {
    const step = await ask("step");
    byId("undo").title = step ? `Undo: ${step.label}` : "There is nothing to undo";
  }));
}
byId("show-play").addEventListener("click", () => showPlay(byId("play").hidden));
addEventListener("hashchange", route);
addEventListener("beforeunload", (event) => {
  if ([...views.values()].some((view) => view.unsaved)) event.preventDefault();
});
// The client's options choose the theme.
byId("client").addEventListener("load", () => {
  const inner = byId("client").contentDocument.documentElement;
  const follow = () => (document.documentElement.style.colorScheme = inner.style.colorScheme);
  new MutationObserver(follow).observe(inner, { attributeFilter: ["style"] });
  follow();
  poll();
});
byId("client").src = "./";
