// Makes code page 423 known. Written by scripts/generate-code-pages.js; do not edit.

import { registerSingleBytePage } from "../code-page.js";

registerSingleBytePage("423", true, "41Α42Β43Γ44Δ45Ε46Ζ47Η48Θ49Ι4a[4f!51Κ52Λ53Μ54Ν55Ξ56Ο57Π58Ρ59Σ5a]5f^62Τ63Υ64Φ65Χ66Ψ67Ω68�69�6a|70�71Ά72Έ73Ή74\u{00a0}75Ί76Ό77Ύ78Ώ7b£7c§80Ä8aα8bβ8cγ8dδ8eε8fζ90Ö9aη9bθ9cι9dκ9eλ9fμa0Üa1¨aaνabξacοadπaeρafσb0�b1άb2έb3ήb4ϊb5ίb6όb7ύb8ϋb9ώbaςbbτbcυbdφbeχbfψc0¸cbωccâcdàceäcfêd0´da±dbédcèddëdeîdfïe0°e1�ea½eböecôedûeeùefüfaÿfbçfcÇfd�fe�");
