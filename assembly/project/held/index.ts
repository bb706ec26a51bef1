// The projections that only the option `as` needs. They take the operands that ../index.ts describes.

export { projectHeldDates as date } from "../dates";
export { projectNumvals as numval } from "./numval";
