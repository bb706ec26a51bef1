// Projections: for each of `count` fields, a row whose last bytes have the field's order, as text would.
//
// Every kernel here takes the same operands. Rows are written in order, and up to 32 bytes past each, so a row stride
// of 0 will do where only the flags are wanted. A record's flags are ORed into its byte of `flags`; the row of one that
// is UNORDERED holds anything. Each kernel returns the flags of all the records, ORed.

export { projectDates as date } from "./dates";
export { projectDigits as digits } from "./digits";
export { projectEditedSigns as editedSign } from "./edited";
export { projectFloats as float, projectNumbersAsFloats as numberAsFloat } from "./floats";
export { projectText as text, transcode } from "./text";
