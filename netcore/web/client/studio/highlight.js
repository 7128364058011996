// Colours Lua, a line at a time.

import { h } from "./elements.js";

const KEYWORDS = "and|break|do|else|elseif|end|for|function|if|in|local|not|or|repeat|return|then|until|while";
const TOKEN = new RegExp([
  String.raw`(?<long>(?:--)?\[=*\[)`,
  "(?<comment>--.*)",
  String.raw`(?<string>"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?)`,
  String.raw`(?<value>\b(?:true|false|nil|0x[\da-fA-F]+|\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)\b)`,
  String.raw`(?<keyword>\b(?:${KEYWORDS})\b)`,
  String.raw`(?<api>\bmud\.\w+)`,
].join("|"), "g");
/** A longer line is left plain. */
const MAX_LINE = 5000;

/** @typedef {{ kind: string, closer: string } | null} Open A long string or comment that has yet to end. */

/**
 * Splits a line into runs.
 * @param {string} line
 * @param {Open} open is what the line before left open
 * @param {(text: string, kind: string) => void} run
 * @returns {Open} what this line leaves open
 */
function scan(line, open, run) {
  for (let at = 0; ;) {
    if (open) {
      const found = line.indexOf(open.closer, at), end = found < 0 ? line.length : found + open.closer.length;
      run(line.slice(at, end), open.kind);
      if (found < 0) return open;
      [at, open] = [end, null];
    }
    TOKEN.lastIndex = at;
    const match = line.length > MAX_LINE ? null : TOKEN.exec(line);
    run(line.slice(at, match?.index), "");
    if (!match) return null;
    let kind = Object.entries(match.groups ?? {}).find(([, text]) => text)?.[0] ?? "";
    if (kind === "long") {
      kind = match[0].startsWith("--") ? "comment" : "string";
      open = { kind, closer: match[0].replace("--", "").replaceAll("[", "]") };
    }
    run(match[0], kind);
    at = match.index + match[0].length;
  }
}

/**
 * @param {string[]} lines
 * @param {number} first
 * @param {number} end
 * @returns {(Node | string)[][]} the runs of each line from first up to end
 */
export function highlight(lines, first, end) {
  /** @type {Open} */ let open = null;
  for (const line of lines.slice(0, first)) {
    if (open || /\[[[=]/.test(line)) open = scan(line, open, () => {});
  }
  return lines.slice(first, end).map((line) => {
    /** @type {(Node | string)[]} */ const runs = [];
    open = scan(line, open, (text, kind) => runs.push(kind ? h("span", { class: kind }, text) : text));
    return runs;
  });
}
