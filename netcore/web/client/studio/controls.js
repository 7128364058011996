// Makes a form's controls from the library's description of it. A control that is left alone
// gives back exactly the value that it was given, even one that it cannot show.

import { button, h, labelled, listOf } from "./elements.js";
import { picker } from "./pickers.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} type
 * @property {"list" | "map"} [many]
 * @property {string} [help]
 * @property {string[]} [choices]
 * @property {number} [least]
 * @property {boolean} [more]
 */
/** @typedef {{ element: HTMLElement, value: () => any }} Control Its value is undefined while it is empty. */
/** @typedef {import("./model.js").Model} Model */

let lastID = 0;
const newID = () => `control-${++lastID}`;

/** @type {(a: any, b: any) => boolean} */
export const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

/** @param {any} value */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {HTMLElement} element has changed other than by typing */
const announce = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

/**
 * @param {Model} model
 * @param {Field} field
 * @param {any} value
 * @returns {boolean} whether a control can show the value
 */
function fits(model, field, value) {
  if (value === undefined || field.type === "flag") return true;
  if (field.many) return field.many === "map" ? isObject(value) : Array.isArray(value) || same(value, {});
  if (model.forms[field.type]) return isObject(value);
  return typeof value === (field.type === "number" ? "number" : "string") || field.type === "dice" && typeof value === "number";
}

/**
 * @param {Field} field
 * @param {any} value
 * @returns {Control}
 */
function typed({ name, type, choices, least }, value) {
  const list = choices && h("datalist", { id: newID() }, ...listOf(choices).map((choice) => h("option", { value: choice })));
  const input = type === "text" ? h("textarea", { rows: 4 }) : type === "number" ? h("input", { type: "number", step: "any", min: least !== undefined && Math.min(least, value ?? least) })
    : h("input", { list: list?.id, autocomplete: "off", required: name === "name" && value !== undefined });
  if (type === "dice") Object.assign(input, { pattern: String.raw`\d+|\d*[dD]\d+ *([+\-] *\d+)?`, placeholder: "2d4+1", title: "Dice, such as 2d4+1" });
  input.value = String(value ?? "").replaceAll("\x1b", "␛"); // colours can be seen, and so edited
  const shown = input.value;
  function read() {
    if (input.value === shown) return value;
    if (input.value.trim() === "") return undefined;
    return type === "number" ? Number(input.value) : input.value.replaceAll("␛", "\x1b");
  }
  return { element: list ? h("span", { class: "row" }, input, list) : input, value: read };
}

/** @type {(shown: string, value: any) => Control} */
const fixed = (shown, value) => ({ element: h("output", { class: "note" }, `${shown}, which only its file can change`), value: () => value });

/**
 * Returns a control for one value of a plain type.
 * @param {Model} model
 * @param {Field} field
 * @param {any} value
 * @returns {Control}
 */
function single(model, field, value) {
  if (!fits(model, { ...field, many: undefined }, value)) return fixed(JSON.stringify(value), value);
  if (field.type === "room id") return picker(model, "room", value);
  return field.type === "thing id" ? picker(model, field.name === "spawn" ? "creature" : "thing", value) : typed(field, value);
}

/**
 * Returns a control for a list, or a table of named entries.
 * @param {Model} model
 * @param {Field} field
 * @param {any} given
 * @returns {Control}
 */
function several(model, field, given) {
  /** @type {Set<{ key: HTMLInputElement | false, control: Control }>} */ const rows = new Set();
  const list = h("div", { class: "stack" }), original = Object.entries(given ?? {});
  /** @type {(name: string, value: any) => HTMLElement} */
  function add(name, value) {
    const key = field.many === "map" && h("input", { value: name, required: true, "aria-label": `${field.label}: words` });
    const row = { key, control: single(model, field, value) }, input = row.control.element;
    (input.querySelector("input, select") ?? input).ariaLabel = field.label;
    const element = h("div", { class: "row top" }, h("div", { class: "stack" }, key, input), button("×", () => {
      rows.delete(row);
      element.remove();
      more.focus();
      announce(list);
    }, { class: "quiet", "aria-label": `Remove from ${field.label}` }));
    rows.add(row);
    return list.appendChild(element);
  }
  const more = button("Add", () => /** @type {any} */ (add("", undefined).querySelector("input, select, textarea")).focus(),
    { class: "small", "aria-label": `Add to ${field.label}` });
  for (const [name, value] of original) add(name, value);
  function read() {
    const entries = [...rows].filter(({ control }) => control.value() !== undefined)
      .map(({ key, control }, i) => [key ? key.value : String(i), control.value()]);
    if (same(entries, original)) return given;
    if (!entries.length) return undefined;
    return field.many === "map" ? Object.fromEntries(entries) : entries.map(([, value]) => value);
  }
  return { element: h("fieldset", {}, h("legend", {}, field.label), list, more), value: read };
}

/**
 * @param {Field} field
 * @param {any} value
 * @returns {Control & { box: HTMLInputElement }}
 */
function flag({ label }, value) {
  const was = value !== undefined && value !== false, box = h("input", { type: "checkbox", checked: was });
  return { box, element: h("label", { class: "flag" }, box, label), value: () => (box.checked === was ? value : box.checked || undefined) };
}

/**
 * Returns a control for a form within a form, which can be there or not.
 * @param {Model} model
 * @param {Field} field
 * @param {any} value
 * @returns {Control}
 */
function nested(model, field, value) {
  const present = flag(field, value), inner = controls(model, model.forms[field.type], value ?? {});
  const follow = () => (inner.element.hidden = !present.box.checked);
  present.box.addEventListener("input", follow);
  follow();
  return {
    element: h("div", { class: "nested" }, present.element, inner.element),
    value: () => (present.box.checked ? inner.value() : undefined),
  };
}

/**
 * @param {Model} model
 * @param {Field} field
 * @param {any} value
 * @param {boolean} computed
 * @returns {Control}
 */
function control(model, field, value, computed) {
  const editable = !computed && fits(model, field, value);
  if (editable && field.type === "flag") return flag(field, value);
  if (editable && field.many) return several(model, field, value);
  if (editable && model.forms[field.type]) return nested(model, field, value);
  const plain = editable ? single(model, field, value) : fixed(computed ? "Lua" : JSON.stringify(value), value);
  return { ...plain, element: labelled(field.label, plain.element) };
}

/**
 * Returns the controls for a table of fields. Its value keeps any fields that the form lacks.
 * @param {Model} model
 * @param {Field[]} fields
 * @param {Record<string, any>} given
 * @param {string[]} [computed] the paths that hold code
 * @returns {Control}
 */
export function controls(model, fields, given, computed = []) {
  const made = fields.map((field) => {
    const value = given[field.name] === false && field.type !== "flag" ? undefined : given[field.name]; // as an extension removes one
    const isCode = computed.some((path) => path === field.name || field.many !== "map" && path.startsWith(`${field.name}.`));
    const { element, value: read } = control(model, field, value, isCode);
    const help = field.help && h("small", { id: newID() }, field.help);
    if (help) (element.matches("fieldset") ? element : element.querySelector("input, textarea, select"))?.setAttribute("aria-describedby", help.id);
    return { name: field.name, label: value !== undefined && field.label, read, folded: field.more && (value === undefined && !isCode || field.many === "map"), element: h("div", {}, element, help) };
  });
  /** @param {boolean} folded */
  const part = (folded) => made.filter((one) => Boolean(one.folded) === folded).map(({ element }) => element);
  const filled = made.filter(({ folded, label }) => folded && label).map(({ label }) => String(label).toLowerCase());
  const more = part(true).length > 0 && h("details", {}, h("summary", {}, filled.length ? `More, with ${filled.join(" and ")}` : "More"), h("div", { class: "stack wide" }, ...part(true)));
  return {
    element: h("div", { class: "stack wide" }, ...part(false), more),
    value: () => JSON.parse(JSON.stringify({ ...given, ...Object.fromEntries(made.map(({ name, read }) => [name, read() ?? (given[name] === false ? false : undefined)])) })),
  };
}
