// The directions that the library knows.

/** @type {Record<string, number[]>} the step on the map for each; north is up */
export const COMPASS = {
  north: [0, -1], northeast: [1, -1], east: [1, 0], southeast: [1, 1],
  south: [0, 1], southwest: [-1, 1], west: [-1, 0], northwest: [-1, -1],
};

const PAIRS = [["north", "south"], ["east", "west"], ["northeast", "southwest"], ["southeast", "northwest"], ["up", "down"], ["in", "out"]];

export const DIRECTIONS = PAIRS.flat();

/** @param {string} direction */
export const opposite = (direction) => PAIRS.find((pair) => pair.includes(direction))?.find((other) => other !== direction) ?? "out";

/**
 * @param {Record<string, string> | undefined} exits of the room beyond an exit
 * @param {string} room that the exit is in
 * @param {string} direction of the exit
 * @returns {string | undefined} the direction that leads back
 */
export function wayBack(exits, room, direction) {
  const ways = Object.keys(exits ?? {}).filter((way) => exits?.[way] === room);
  return ways.find((way) => way === opposite(direction)) ?? ways[0];
}
