// Turns text and ANSI colours into elements. Text only ever becomes text nodes.

/**
 * A colour is an index into the palette of 256, or CSS.
 * @typedef {{ color?: number | string, background?: number | string, flags: Set<string> }} Style
 */

const PALETTE = [
  "#111318", "#e06666", "#5fb86e", "#cf9f4a", "#5c8ae6", "#bd72d1", "#45b3bd", "#b9bec9",
  "#7b8496", "#ff8f8f", "#8fe89c", "#ffe07d", "#8fb5ff", "#e9a3ff", "#7fe6ee", "#ffffff",
];
// Behind text, the first eight are the darker ones that BBS screens expect.
const BACKGROUNDS = ["#111318", "#a02828", "#23803a", "#96601a", "#23409e", "#86329b", "#17808a", "#aab0bc"];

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
    else if (code === 38 || code === 48) style[layer] = codes.shift() === 5 ? codes.shift() : `rgb(${codes.splice(0, 3)})`;
    else if (code === 39 || code === 49) style[layer] = undefined;
    else if (code >= 30 && code < 48) style[layer] = code % 10;
    else if (code >= 90 && code < 108 && code % 10 < 8) style[layer] = 8 + (code % 10);
  }
  return style;
}

/**
 * @param {number | string | undefined} color
 * @param {boolean} dark whether to use the darker eight
 * @returns {string}
 */
function css(color, dark) {
  if (typeof color !== "number") return color ?? "";
  if (color < 16) return (dark && BACKGROUNDS[color]) || PALETTE[color];
  if (color >= 232) return `rgb(${Array(3).fill(8 + 10 * (color - 232))})`;
  return `rgb(${[36, 6, 1].map((step) => [0, 95, 135, 175, 215, 255][Math.floor((color - 16) / step) % 6])})`;
}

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
  run.style.color = flags.has("conceal") ? "transparent" : css(color, false);
  run.style.backgroundColor = css(background, true);
  if (/^[ -~]*$/.test(text)) {
    run.append(text);
    return [run, text.length];
  }

  let cells = 0, previous = "", width = 0, box = run;
  for (const { segment } of graphemes.segment(text)) {
    const own = WIDE.test(segment) ? 2 : 1;
    cells += own;
    if (own === 1 && !SYMBOL.test(segment)) {
      run.append(segment);
    } else {
      if (segment !== previous || !DRAWING.test(segment)) { // a rule or a bar is one box
        box = run.appendChild(document.createElement("span"));
        box.className = BLOCKS[segment] ? `cells block ${BLOCKS[segment]}` : "cells";
        if (DRAWING.test(segment)) box.setAttribute("aria-hidden", "true");
        // Blocks meet backgrounds edge to edge, so they share their colours.
        if (BLOCKS[segment] && !flags.has("conceal")) box.style.color = css(color, true);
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
