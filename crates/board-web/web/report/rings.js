// The marks on the men that a reason is about.

/** @import { Arrow } from "../board/board.js" */

/** @type {(squares: string[] | undefined) => Arrow[]} */
export const rings = (squares = []) => squares.map((move) => ({ move, kind: "concerned" }));
