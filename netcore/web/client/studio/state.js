// What the server last said of the builder and the game. The page hides what a role may not
// use only to be tidy: the server checks every request.

export const ROLES = ["player", "writer", "builder", "admin"];

export const state = {
  name: "", role: "", game: "", revision: 0, failures: 0,
  /** Where the builder's player is. */
  room: "",
  /** It counts what builders type, any of which may have changed a map. */
  staffInputs: 0,
};

/** @param {string} role */
export const includes = (role) => ROLES.indexOf(state.role) >= ROLES.indexOf(role);
