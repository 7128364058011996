// Makes the studio's elements. Text only ever becomes text nodes.

import { byId } from "../dom.js";
import { paint, plainStyle, restyle } from "../paint.js";

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, any>} Attributes A function is a listener, and false or nothing is left out. */

/**
 * @param {Element} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined && value !== null) element.setAttribute(name, value === true ? "" : value);
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const present = children.filter((child) => child || child === 0);
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : String(child))));
}

/**
 * Is fill, but if one of the old children had the focus, the new one with the same text gets it.
 * @param {HTMLElement} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const old = element.contains(document.activeElement) ? document.activeElement : null;
  fill(element, ...children);
  if (!old || old.isConnected) return;
  const nameOf = (/** @type {Element} */ control) => control.getAttribute("aria-label") ?? control.textContent;
  /** @type {any[]} */ const controls = [...element.querySelectorAll(old.localName)];
  const heir = controls.find((control) => nameOf(control) === nameOf(old)) ?? element;
  if (heir === element) element.tabIndex = -1;
  heir.focus({ preventScroll: true });
}

/**
 * @param {string} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 * @returns {any}
 */
export const h = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

/**
 * @param {string} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 * @returns {any}
 */
export const svg = (tag, attributes = {}, ...children) =>
  dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} text says what has been done */
export function tell(text) {
  byId("failed").textContent = "";
  byId("done").textContent = text;
}

/** @param {unknown} error */
export function sentenceOf(error) {
  const text = error instanceof Error ? error.message : String(error);
  return text.replace(/^[a-z]+(?=[ ,])/, (word) => word[0].toUpperCase() + word.slice(1)).replace(/([^.?!])$/, "$1.");
}

/**
 * Does something that may be refused, and shows why if it is.
 * @param {() => unknown} work
 * @returns {Promise<boolean>} whether it was done
 */
export async function attempt(work) {
  try {
    await work();
    return true;
  } catch (error) {
    byId("done").textContent = "";
    byId("failed").textContent = sentenceOf(error);
    return false;
  }
}

/**
 * Returns a button, which ignores further clicks until its action has ended.
 * @param {Child} label
 * @param {() => unknown} action
 * @param {Attributes} [attributes]
 */
export function button(label, action, attributes = {}) {
  let busy = false;
  async function click() {
    if (busy) return;
    busy = true;
    await attempt(action);
    busy = false;
  }
  return h("button", { type: "button", click, ...attributes }, label);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const labelled = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/** @param {string} placeholder */
export const nameInput = (placeholder) =>
  h("input", { required: true, pattern: String.raw`.*\S.*`, title: "A name needs more than spaces", placeholder, autocomplete: "off" });

/** @param {KeyboardEvent} event */
export const isSaveKey = (event) => event.key === "s" && (event.ctrlKey || event.metaKey);

/**
 * @param {[value: string, label: string][]} options
 * @param {string} [chosen]
 * @param {Attributes} [attributes]
 */
export const select = (options, chosen, attributes = {}) =>
  h("select", attributes, ...options.map(([value, label]) => h("option", { value, selected: value === chosen }, label)));

/**
 * Asks something in a modal dialog. If the action is refused, the dialog says why and stays open.
 * @param {string} title
 * @param {Child[]} content
 * @param {string} verb is on the button that agrees
 * @param {() => unknown} [action]
 * @param {string} [instead] is on another button, which goes on without the action
 * @returns {Promise<boolean>} false if it was cancelled
 */
export function dialog(title, content, verb, action = () => {}, instead = "") {
  const refusal = h("p", { class: "refusal", role: "alert" });
  let busy = false;
  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await action();
      box.close("done");
    } catch (error) {
      refusal.textContent = sentenceOf(error);
    }
    busy = false;
  }
  const box = h("dialog", { "aria-label": title }, h("form", { submit }, h("h2", {}, title), ...content, refusal,
    h("div", { class: "row end" }, button("Cancel", () => box.close()), instead && button(instead, () => box.close("done")),
      h("button", { class: "primary" }, verb))));
  document.body.append(box);
  box.showModal();
  return new Promise((resolve) => box.addEventListener("close", () => {
    box.remove();
    resolve(box.returnValue === "done");
  }));
}

/**
 * @param {string[]} headings
 * @param {Child[][]} rows
 * @param {string} empty is shown if there are no rows
 */
export function table(headings, rows, empty) {
  if (!rows.length) return h("p", { class: "empty" }, empty);
  return h("table", {}, h("thead", {}, h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)))),
    h("tbody", {}, ...rows.map((cells) => h("tr", {}, ...cells.map((cell) => h("td", {}, cell))))));
}

/** @param {string | number} when is a date, or milliseconds since 1970 */
export function time(when) {
  const date = new Date(when);
  return h("time", { datetime: date.toISOString() }, date.toLocaleString([], { dateStyle: "medium", timeStyle: "short" }));
}

/**
 * @param {string} file
 * @param {number} [line]
 * @param {Child} [label]
 */
export const lineLink = (file, line, label = line ? `${file}:${line}` : file) =>
  h("a", { href: `#files/${encodeURIComponent(file)}${line ? `:${line}` : ""}` }, label);

/**
 * Returns the game's text in its colours. Its links are only text.
 * @param {string} text
 * @returns {Node[]}
 */
export function coloured(text) {
  let style = plainStyle();
  return text.split(/\x1b\[([\d;]*)m/).flatMap((part, i) => {
    if (i % 2 === 0) return part ? [paint(part, style)[0]] : [];
    if (!/^100[01]\b/.test(part)) style = restyle(style, part); // those codes mark links and indents
    return [];
  });
}

/**
 * @param {any} value is a list from Lua, where an empty one is an object
 * @returns {any[]}
 */
export const listOf = (value) => (Array.isArray(value) ? value : []);
