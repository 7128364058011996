// The first screen, for a game that offers GMCP's Char.Login.

import { byId } from "./dom.js";

/** How many milliseconds an unanswered request keeps another from being sent. */
const PATIENCE = 5000;
const FORMS = ["log-in", "sign-up"];

export class Welcome {
  #send;
  #leave;
  /** @type {HTMLElement} */ #panel = byId("welcome");
  #askedAt = -Infinity;

  /**
   * @param {(credentials: object) => boolean} send reports whether there was a connection
   * @param {() => void} leave takes the focus when the screen goes
   */
  constructor(send, leave) {
    this.#send = send;
    this.#leave = leave;
    byId("as-guest").addEventListener("click", () => this.#ask({ guest: true }));
    byId("hide-welcome").addEventListener("click", () => this.close());
    for (const id of FORMS) {
      const form = byId(id);
      byId(`show-${id}`).addEventListener("click", () => this.#show(form.hidden ? id : null));
      form.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
        if (event.key !== "Escape" || event.isComposing) return;
        byId(`show-${id}`).focus();
        this.#show(null);
      });
      form.addEventListener("submit", (/** @type {Event} */ event) => {
        event.preventDefault();
        const { username, password, again, invite } = form.elements;
        if (again && again.value !== password.value) return this.#refuse("The passwords do not match.", again);
        const credentials = { account: username.value.trim(), password: password.value };
        const invitation = invite?.required ? { invite: invite.value.trim() } : {};
        this.#ask(id === "sign-up" ? { ...credentials, create: true, ...invitation } : credentials);
      });
    }
  }

  /** @param {Record<string, unknown>} offer */
  offer({ type, guests, sign_up: signUp, invite, min_password_length: length }) {
    if (!Array.isArray(type) || !type.includes("password-credentials")) return;
    const shortest = Math.min(Math.max(Math.trunc(Number(length)) || 0, 0), 1000);
    byId("as-guest").hidden = guests !== true;
    byId("show-sign-up").hidden = signUp !== true;
    byId("invitation").hidden = invite !== true;
    byId("new-invite").required = invite === true;
    byId("new-password").minLength = shortest;
    byId("new-password").placeholder = shortest > 1 ? `${shortest}+ characters` : "";
    this.#tell("");
    this.#panel.hidden = false;
  }

  /** @param {{ success?: unknown, message?: unknown }} result */
  result({ success, message }) {
    if (success === true) return this.close();
    const fields = this.#panel.querySelector("form:not([hidden])")?.querySelectorAll("input");
    // A refused sign-up is mostly about the name, and a refused login about the password.
    this.#refuse(String(message || "The game refused that."), fields?.[byId("sign-up").hidden ? 1 : 0]);
  }

  /** Follows a close. A form that is being typed in stays, or the rest of a password would go to the command line. */
  hangUp() {
    this.#askedAt = -Infinity;
    if (!document.activeElement?.matches("#welcome input")) this.close();
  }

  close() {
    const focused = this.#panel.contains(document.activeElement);
    this.#panel.hidden = true;
    this.#show(null);
    for (const id of FORMS) byId(id).reset();
    if (focused) this.#leave();
  }

  /** @param {string | null} shown is the id of a form */
  #show(shown) {
    for (const id of FORMS) {
      byId(id).hidden = id !== shown;
      byId(`show-${id}`).ariaExpanded = String(id === shown);
    }
    this.#tell("");
    if (shown) byId(shown).elements.username.focus();
  }

  /** @param {object} credentials */
  #ask(credentials) {
    if (performance.now() - this.#askedAt < PATIENCE) return;
    if (!this.#send(credentials)) return this.#tell("There is no connection. Try again in a moment.");
    this.#tell("");
    this.#askedAt = performance.now();
  }

  /**
   * @param {string} reason
   * @param {HTMLInputElement} [field] is the one to mend
   */
  #refuse(reason, field) {
    this.#tell(reason);
    field?.focus();
    field?.select();
  }

  /**
   * Shows a message, or none, and allows a new request.
   * @param {string} message
   */
  #tell(message) {
    byId("refusal").textContent = message;
    this.#askedAt = -Infinity;
  }
}
