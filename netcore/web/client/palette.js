// The game's colours, for each theme.

/** @typedef {number | number[]} Color An index into the palette of 256, or red, green and blue. */

const ON_DARK = [
  "#111318", "#e06666", "#5fb86e", "#cf9f4a", "#5c8ae6", "#bd72d1", "#45b3bd", "#b9bec9",
  "#7b8496", "#ff8f8f", "#8fe89c", "#ffe07d", "#8fb5ff", "#e9a3ff", "#7fe6ee", "#ffffff",
];
const ON_LIGHT = [
  "#111318", "#a52626", "#1d6b2f", "#7d5400", "#2449ad", "#83309a", "#0e6670", "#474d5a",
  "#646b7a", "#c81e1e", "#0f7a2a", "#8a6100", "#1f5ce0", "#a324bd", "#00747f", "#000000",
];
// Behind text, the first eight are the darker ones that BBS screens expect.
const BACKGROUNDS = ["#111318", "#a02828", "#23803a", "#96601a", "#23409e", "#86329b", "#17808a", "#aab0bc"];

/** Text any brighter than this is hard to read on the light page. */
const MAX_LUMINANCE = 0.14;
const GAMMA = 2.2;

/**
 * @param {Color} color is not one of the first 16
 * @returns {number[]} red, green and blue
 */
function channels(color) {
  if (typeof color !== "number") return color;
  if (color >= 232) return Array(3).fill(8 + 10 * (color - 232));
  return [36, 6, 1].map((step) => [0, 95, 135, 175, 215, 255][Math.floor((color - 16) / step) % 6]);
}

/**
 * Returns CSS for text, which follows the theme.
 * @param {Color | undefined} color
 */
export function ink(color) {
  if (color === undefined) return "";
  if (typeof color === "number" && color < 16) return `light-dark(${ON_LIGHT[color]}, ${ON_DARK[color]})`;
  const given = channels(color);
  const [red, green, blue] = given.map((channel) => (channel / 255) ** GAMMA);
  const luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  const scale = Math.min(MAX_LUMINANCE / luminance, 1) ** (1 / GAMMA);
  return `light-dark(rgb(${given.map((channel) => Math.floor(channel * scale))}), rgb(${given}))`;
}

/**
 * Returns CSS for a background or a block, which is the same in each theme.
 * @param {Color | undefined} color
 */
export function fill(color) {
  if (color === undefined) return "";
  if (typeof color === "number" && color < 16) return BACKGROUNDS[color] ?? ON_DARK[color];
  return `rgb(${channels(color)})`;
}
