// The Options menu, and those of its choices that only change the page's looks.

import { byId } from "./dom.js";

/**
 * Applies an option now and on each change, and remembers it if the browser allows.
 * @param {string} id
 * @param {"checked" | "value"} property
 * @param {(value: any) => void} apply
 */
export function option(id, property, apply) {
  const control = byId(id), key = `mudd.${id}`;
  try {
    control[property] = JSON.parse(localStorage.getItem(key) ?? "null") ?? control[property];
    control.addEventListener("change", () => localStorage.setItem(key, JSON.stringify(control[property])));
  } catch { /* storage is turned off */ }
  control.addEventListener("input", () => apply(control[property]));
  apply(control[property]);
}

/** Gives the browser's own bars the header's colour. */
function tintBrowser() {
  byId("tint").content = getComputedStyle(byId("top")).backgroundColor;
}

export function setUpOptions() {
  option("size", "value", (larger) => document.documentElement.style.setProperty("--larger", larger));
  option("theme", "value", (theme) => {
    document.documentElement.style.colorScheme = theme;
    tintBrowser();
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", tintBrowser);

  const menu = byId("options");
  byId("stage").addEventListener("pointerdown", () => (menu.open = false));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !menu.open) return;
    event.stopPropagation(); // this Escape is not for the game
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }, { capture: true });
}
