// Makes code page 5123 known. Written by scripts/generate-code-pages.js; do not edit.

import { registerSingleBytePage } from "../code-page.js";

registerSingleBytePage("5123", true, "41�42｡43｢44｣45､46･47ｦ48ｧ49ｨ51ｩ52ｪ53ｫ54ｬ55ｭ56ｮ57ｯ58ｰ59ｱ62ｲ63ｳ64ｴ65ｵ66ｶ67ｷ68ｸ69ｹ6a�70ｺ71ｻ72ｼ73ｽ74ｾ75ｿ76ﾀ77ﾁ78ﾂ80�8aﾃ8bﾄ8cﾅ8dﾆ8eﾇ8fﾈ90�9aﾉ9bﾊ9cﾋ9dﾌ9eﾍ9fﾎa0‾aaﾏabﾐacﾑad[aeﾒafﾓb3ﾔb4ﾕb5ﾖb6ﾗb7ﾘb8ﾙb9ﾚbaﾛbbﾜbcﾝbd]beﾞbfﾟca�cb�cc�cd�ce�cf�da�db�dc�dd�de�df�e1€ea�eb�ec�ed�ee�ef�fa�fb�fc�fd�fe�");
