// The bytes that the binary formats start with.

/** "ARROW1", of an Arrow file. */
export const ARROW_MAGIC = [0x41, 0x52, 0x52, 0x4f, 0x57, 0x31];
/** Of each message in an Arrow stream. */
export const CONTINUATION = [0xff, 0xff, 0xff, 0xff];
/** "PAR1" */
export const PARQUET_MAGIC = [0x50, 0x41, 0x52, 0x31];
