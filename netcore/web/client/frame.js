// Lends the connection to the studio, when the client is its pane to play in.

/** @typedef {{ piece?: object, text?: string, closed?: boolean }} News */

/**
 * @param {(piece: object) => boolean} send passes on a message of the studio's, and reports whether it could
 * @returns {(news: News) => void} a function that tells the studio what has come, if there is a studio
 */
export function joinStudio(send) {
  if (parent === window) return () => {};
  document.body.classList.add("framed");
  /** @param {News} news */
  const tell = (news) => parent.postMessage(news, location.origin);
  addEventListener("message", ({ source, origin, data }) => {
    if (source === parent && origin === location.origin && !send(data)) tell({ closed: true });
  });
  return tell;
}
