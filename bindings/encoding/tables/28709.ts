// Makes code page 28709 known. Written by scripts/generate-code-pages.js; do not edit.

import { registerSingleBytePage } from "../code-page.js";

registerSingleBytePage("28709", true, "41�42�43�44�45�46�47�48�49�51�52�53�54�55�56�57�58�59�62�63�64�65�66�67�68�69�70�71�72�73�74�75�76�77�78�80�8a�8b�8c�8d�8e�8f�90�9a�9b�9c�9d�9e�9f�a0�aa�ab�ac�ad�ae�af�b1�b2�b3�b4�b5�b6�b7�b8�b9�bc�bd�be�bf�ca�cb�cc�cd�ce�cf�da�db�dc�dd�de�df�e1�ea�eb�ec�ed�ee�ef�fa�fb�fc�fd�fe�");
