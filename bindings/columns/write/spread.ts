// Whole records are built with every table full, and then closed up behind the elements that their counters count.

export { hasMovingItems as movesItems } from "../spread.js";
export { closeUp, spreadOut } from "../spread-batch.js";
