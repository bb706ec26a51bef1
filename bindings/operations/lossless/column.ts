// The name of the column that `decode --lossless` adds, and `encode --lossless` reads.

/** No COBOL or RPG name starts with an underscore, so it is never a field's. */
export const LOSSLESS_COLUMN = "_lossless";
