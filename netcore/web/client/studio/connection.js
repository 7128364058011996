// Requests to the server, over the connection of the pane to play in. They go one at a time, in
// pieces that are each answered, as world/internal/studio/conversation.go describes.

import { byId } from "../dom.js";

/** Of UTF-16, which at three bytes each stay under the server's limit on a message. */
const PIECE_LENGTH = 5000;
const PATIENCE = 30_000;

/** @typedef {{ id: number, text?: string, more?: boolean }} Piece */

/** The server did not get a request, or its answer did not come back. */
export class Unreachable extends Error {}

let lastID = 0;
/** @type {Promise<unknown>} */ let queue = Promise.resolve();
/** @type {{ id: number, settle: (piece: Piece | null) => void } | null} */ let awaited = null;
/** @type {string | null} the game's text since a command was sent */ let heard = null;
let onText = () => {};

addEventListener("message", ({ source, origin, data }) => {
  if (source !== byId("client").contentWindow || origin !== location.origin) return;
  if (data.closed) awaited?.settle(null);
  else if (data.piece && data.piece.id === awaited?.id) awaited?.settle(data.piece);
  else if (data.text && heard !== null) heard += data.text;
  else if (data.text) onText();
});

/** @param {() => void} listener is called when the game says something */
export function whenGameSpeaks(listener) {
  onText = listener;
}

/** Shows the pane, and puts the cursor on its command line. */
export function focusPlay() {
  if (byId("play").hidden) byId("show-play").click();
  byId("client").contentDocument.getElementById("command")?.focus();
}

/**
 * @param {Piece} piece
 * @returns {Promise<Piece>} the answer
 */
function exchange(piece) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => settle(null), PATIENCE);
    /** @param {Piece | null} answer */
    function settle(answer) {
      clearTimeout(timer);
      awaited = null;
      if (answer) resolve(answer);
      else reject(new Unreachable("The server did not answer. What you typed is still here; try again once the game is connected."));
    }
    awaited = { id: piece.id, settle };
    byId("client").contentWindow.postMessage(piece, location.origin);
  });
}

/** @param {object} request */
async function converse(request) {
  const id = ++lastID;
  let rest = JSON.stringify(request), answer;
  do {
    const end = PIECE_LENGTH - (/[\ud800-\udbff]/.test(rest[PIECE_LENGTH - 1] ?? "") ? 1 : 0); // a pair stays whole
    answer = await exchange({ id, text: rest.slice(0, end), more: rest.length > end });
    rest = rest.slice(end);
  } while (rest && !answer.text);
  let text = answer.text ?? "";
  while (answer.more) {
    answer = await exchange({ id });
    text += answer.text;
  }
  const reply = JSON.parse(text);
  if (reply.error) throw new Error(reply.error);
  return reply.result;
}

/**
 * @template T
 * @param {() => Promise<T>} work
 */
function inTurn(work) {
  const result = queue.then(work);
  queue = result.catch(() => {});
  return result;
}

/**
 * @param {string} name
 * @param {object} [args]
 * @returns {Promise<any>} the result; a refusal is thrown, with the server's sentence
 */
export const ask = (name, args) => inTurn(() => converse({ do: name, ...args }));

/**
 * Runs an @ command.
 * @param {string} line
 * @returns {Promise<string>} what the game answered, as plain text
 */
export const command = (line) => inTurn(async () => {
  heard = "";
  try {
    await converse({ do: "command", line });
    const lines = heard.slice(heard.indexOf("\n") + 1, heard.lastIndexOf("\n") + 1); // what is before and after is a prompt
    return lines.replace(/\x1b\[[0-?]*[@-~]|\x1b\][^\x07\x1b]*(\x07|\x1b\\)/g, "").replace(/\s+/g, " ").trim();
  } finally {
    heard = null;
    onText();
  }
});
