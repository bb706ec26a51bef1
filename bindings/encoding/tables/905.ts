// Makes code page 905 known. Written by scripts/generate-code-pages.js; do not edit.

import { registerSingleBytePage } from "../code-page.js";

registerSingleBytePage("905", true, "46�47ċ48{4aÇ4f!5aĞ5bİ5f^66�67Ċ68[6aş70�79ı7bÖ7cŞ7fÜ80˘8aħ8bĉ8cŝ8dŭ8e�8f|9aĥ9bĝ9cĵ9e�a1öaaĦabĈacŜadŬae�af@b0˙b2żb3}b4Żb6]b7·b9$baĤbbĜbcĴc0çcc~cfġd0ğda`dc\\df�e0üec#efĠfc\"");
