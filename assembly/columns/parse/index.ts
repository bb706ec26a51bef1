// The kernels that find the cells of CSV and JSON Lines.
//
// Each takes rows for as long as they are whole and ordinary, and stops before any other. The reader in
// bindings/formats/, which is also the kernel's twin, then takes that one row or says what is wrong with it.

export { scanCsv } from "./csv";
export { cutRows } from "./cut";
export { scanJson } from "./json";
