// Makes code page 880 known. Written by scripts/generate-code-pages.js; do not edit.

import { registerSingleBytePage } from "../code-page.js";

registerSingleBytePage("880", true, "42ђ43ѓ44ё45є46ѕ47і48ї49ј4a[4f!51љ52њ53ћ54ќ55ў56џ57Ъ58№59Ђ5a]5f^62Ѓ63Ё64Є65Ѕ66І67Ї68Ј69Љ6a|70Њ71Ћ72Ќ73\u{00ad}74Ў75Џ76ю77а78б80ц8aд8bе8cф8dг8eх8fи90й9aк9bл9cм9dн9eо9fпa0яaaрabсacтadуaeжafвb0ьb1ыb2зb3шb4эb5щb6чb7ъb8Юb9АbaБbbЦbcДbdЕbeФbfГcaХcbИccЙcdКceЛcfМdaНdbОdcПddЯdeРdfСe1¤eaТebУecЖedВeeЬefЫfaЗfbШfcЭfdЩfeЧ");
