// Small helpers for the page.

/**
 * @param {string} id
 * @returns {any} the element, which index.html always has
 */
export const byId = (id) => document.getElementById(id);

/**
 * Makes pressing a button leave the focus, and so a phone's keyboard, as it is.
 * @param {Element} element
 */
export const keepFocus = (element) => element.addEventListener("mousedown", (event) => event.preventDefault());

/**
 * Fills a bar with buttons, unless it has those labels already. If
 * one of the old ones had the focus, a new one gets it.
 * @param {HTMLElement} bar
 * @param {[label: string, action: () => void][]} choices
 */
export function setButtons(bar, choices) {
  if (String(choices.map(([label]) => label)) === String([...bar.children].map((button) => button.textContent))) return;
  const focused = bar.contains(document.activeElement) ? document.activeElement?.textContent : null;
  const buttons = choices.map(([label, action]) => {
    const button = document.createElement("button");
    button.type = "button";
    button.textContent = label;
    button.addEventListener("click", action);
    keepFocus(button);
    return button;
  });
  bar.replaceChildren(...buttons);
  if (focused) (buttons.find((button) => button.textContent === focused) ?? buttons[0] ?? byId("command")).focus();
}
