// Makes code page 1130 known. Written by scripts/generate-code-pages.js; do not edit.

import { registerSingleBytePage } from "../code-page.js";

registerSingleBytePage("1130", true, "46ă4a[4f!58\u{0303}5a]5f^66Ă78₫8cđ8d\u{0309}8e\u{0300}9dŒacĐad\u{0323}ae\u{0301}b0¢ba¬bb|bdœbeŸcdưcfơedƯefƠ");
