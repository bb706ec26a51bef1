// The kernels that store a column's values in a field of each record. Dates, floats and edited items have modules of
// their own, in the folders here.
//
// Each stores the values that fit as they are, lists the indexes of the others at `leftovers`, and returns how many
// those are. The caller cuts or refuses them by the vendor's rules, so no kernel knows one.

export { storeBytes, storeIndicators } from "./bytes";
export { countWide } from "./characters";
export { storeDoubles, storeIntegers } from "./integers";
export { storeNumberText } from "./numbers";
export { storeText } from "./text";
