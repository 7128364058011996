// Turns text and ANSI colours into elements. Text only ever becomes text nodes.

import { fill, ink } from "./palette.js";

/** @typedef {import("./palette.js").Color} Color */
/** @typedef {{ color?: Color, background?: Color, flags: Set<string> }} Style */

/** @type {Record<number, string>} */
const FLAGS = { 1: "bold", 2: "dim", 3: "italic", 4: "underline", 7: "inverse", 8: "conceal", 9: "strike" };
/** @type {Record<string, string>} */
const BLOCKS = { "█": "full", "▀": "upper", "▄": "lower", "▌": "left", "▐": "right", "░": "light", "▒": "medium", "▓": "dark" };

export const DRAWING = /[\u2500-\u259f]/;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]|.\ufe0f/u;
// What a monospace font may lack, or draw at some other width.
const SYMBOL = /[\u2190-\u2bff]/;
const graphemes = new Intl.Segmenter();

/** @returns {Style} */
export const plainStyle = () => ({ flags: new Set() });

/**
 * Returns the style after a colour code.
 * @param {Style} before
 * @param {string} parameters such as "1;31"
 * @returns {Style}
 */
export function restyle(before, parameters) {
  let style = { ...before, flags: new Set(before.flags) };
  const codes = parameters.split(";").map(Number);
  while (codes.length) {
    const code = Number(codes.shift());
    const layer = (code >= 40 && code < 50) || code >= 100 ? "background" : "color";
    if (code === 0) style = plainStyle();
    else if (FLAGS[code]) style.flags.add(FLAGS[code]);
    else if (code === 22) ["bold", "dim"].forEach((flag) => style.flags.delete(flag));
    else if (code > 22 && code < 30) style.flags.delete(FLAGS[code - 20]);
    else if (code === 38 || code === 48) style[layer] = codes.shift() === 5 ? codes.shift() : codes.splice(0, 3);
    else if (code === 39 || code === 49) style[layer] = undefined;
    else if (code >= 30 && code < 48) style[layer] = code % 10;
    else if (code >= 90 && code < 108 && code % 10 < 8) style[layer] = 8 + (code % 10);
  }
  return style;
}

/**
 * Returns each character of some text, with how many cells it takes.
 * @param {string} text
 * @returns {[string, number][]}
 */
export const cellsOf = (text) => Array.from(graphemes.segment(text), ({ segment }) => [segment, WIDE.test(segment) ? 2 : 1]);

/**
 * Returns an element for a run of text, and how many cells it takes.
 * @param {string} text
 * @param {Style} style
 * @returns {[HTMLElement, number]}
 */
export function paint(text, { color, background, flags }) {
  const run = document.createElement("span");
  if (flags.size) run.className = [...flags].join(" ");
  if (flags.has("bold") && typeof color === "number" && color < 8) color += 8;
  if (flags.has("inverse")) [color, background] = [background ?? 0, color ?? 7];
  run.style.color = flags.has("conceal") ? "transparent" : ink(color);
  run.style.backgroundColor = fill(background);
  if (background !== undefined) run.classList.add("filled");
  if (/^[ -~]*$/.test(text)) {
    run.append(text);
    return [run, text.length];
  }

  let cells = 0, previous = "", width = 0, box = run;
  for (const [segment, own] of cellsOf(text)) {
    cells += own;
    if (own === 1 && !SYMBOL.test(segment)) {
      run.append(segment);
    } else {
      if (segment !== previous || !DRAWING.test(segment)) { // a rule or a bar is one box
        box = run.appendChild(document.createElement("span"));
        box.className = BLOCKS[segment] ? `cells block ${BLOCKS[segment]}` : "cells";
        if (DRAWING.test(segment)) box.setAttribute("aria-hidden", "true");
        // Blocks meet backgrounds edge to edge, so they share their colours.
        if (BLOCKS[segment] && !flags.has("conceal")) box.style.color = fill(color);
        width = 0;
      }
      box.append(segment);
      box.style.setProperty("--cells", String(width += own));
    }
    previous = segment;
  }
  run.normalize();
  return [run, cells];
}
