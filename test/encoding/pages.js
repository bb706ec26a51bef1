// The names of all the code pages. Importing this file makes them known.

import { PAGE_IMPORTS } from "../../bindings/encoding/tables/imports.ts";

const words = (text) => text.split(" ");

export const EBCDIC_PAGES = words(
  "037 273 277 278 280 284 285 290 297 420 424 500 838 870 871 875 924 1025 1026 1027 1047 1047-swaplfnl 1097 1112 " +
    "1122 1123 1140 1141 1142 1143 1144 1145 1146 1147 1148 1149 1153 1154 1155 1156 1157 1158 1160 " +
    "423 880 905 1130 5123 28709",
);
export const ASCII_PAGES = words("437 850 1250 1251 1252 8859-15 latin1");
export const SINGLE_BYTE_PAGES = [...EBCDIC_PAGES, ...ASCII_PAGES];
export const MIXED_PAGES = words("930 933 935 937 939 1364 1371 1388 1390 1399");

await Promise.all(Object.values(PAGE_IMPORTS).map((load) => load()));
