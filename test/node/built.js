// The built entry "figurative/node", whose workers are files that a thread can start from.

export * from "../../dist/node.js";
