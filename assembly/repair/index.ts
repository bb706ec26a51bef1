// The kernels that mend fields: `repair` and `replace`.

export { replaceByte } from "./replace";
export { stampFlagged } from "./stamp";
