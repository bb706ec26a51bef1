// The code pages that need no import. Written by scripts/generate-code-pages.js; do not edit.

export const EBCDIC_037 = "\u0000\u0001\u0002\u0003\u{009c}\t\u{0086}\u{007f}\u{0097}\u{008d}\u{008e}\u000b\f\r\u000e\u000f\u0010\u0011\u0012\u0013\u{009d}\u{0085}\b\u{0087}\u0018\u0019\u{0092}\u{008f}\u001c\u001d\u001e\u001f\u{0080}\u{0081}\u{0082}\u{0083}\u{0084}\n\u0017\u001b\u{0088}\u{0089}\u{008a}\u{008b}\u{008c}\u0005\u0006\u0007\u{0090}\u{0091}\u0016\u{0093}\u{0094}\u{0095}\u{0096}\u0004\u{0098}\u{0099}\u{009a}\u{009b}\u0014\u0015\u{009e}\u001a \u{00a0}âäàáãåçñ¢.<(+|&éêëèíîïìß!$*);¬-/ÂÄÀÁÃÅÇÑ¦,%_>?øÉÊËÈÍÎÏÌ`:#@'=\"Øabcdefghi«»ðýþ±°jklmnopqrªºæ¸Æ¤µ~stuvwxyz¡¿ÐÝÞ®^£¥·©§¶¼½¾[]¯¨´×{ABCDEFGHI\u{00ad}ôöòóõ}JKLMNOPQR¹ûüùúÿ\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ\u{009f}";

/** Where each page differs from 037: two hex digits for the byte, then its character. */
export const EBCDIC_CHANGES: Readonly<Record<string, string>> = {
  "037": "",
  "273": "43{4aÄ4f!59~5aÜ5f^63[6aö7c§a1ßb0¢b5@ba¬bb|c0äcc¦d0üdc}e0Öec\\fc]",
  "277": "47}4a#4f!5a¤5bÅ5f^67$6aø70¦7bÆ7cØ80@9c{9e[9f]a1üb0¢ba¬bb|c0æd0ådc~",
  "278": "43{47}4a§4f!51`5a¤5bÅ5f^63#67$6aö71\\79é7bÄ7cÖ9f]a1üb0¢b5[ba¬bb|c0äcc¦d0ådc~e0Éec@",
  "280": "44{48\\4a°4f!51]54}58~5aé5f^6aò79ù7b£7c§90[a1ìb0¢b1#b5@ba¬bb|c0àcd¦d0èdd`e0ç",
  "284": "49¦4a[5a]69#6añ7bÑa1¨b0¢ba^bb!bd~",
  "285": "4a$5b£a1¯b0¢b1[ba^bc~",
  "297": "44@48\\4a°4f!51{54}5a§5f^6aù79µ7b£7cà90[a0`a1¨b0¢b1#b5]ba¬bb|bd~c0éd0èdd¦e0ç",
  "500": "4a[4f!5a]5f^b0¢ba¬bb|",
  "871": "4aÞ4f!5aÆ5fÖ79ð7cÐ8c`8e{9c}9e]a1öac@ae[b0¢ba¬bb|be\\c0þcc~d0æe0´ec^",
  "1047": "5f^ad[b0¬baÝbb¨bd]",
  "1047-swaplfnl": "15\n25\u{0085}5f^ad[b0¬baÝbb¨bd]",
  "1140": "9f€",
  "1141": "43{4aÄ4f!59~5aÜ5f^63[6aö7c§9f€a1ßb0¢b5@ba¬bb|c0äcc¦d0üdc}e0Öec\\fc]",
  "1142": "47}4a#4f!5a€5bÅ5f^67$6aø70¦7bÆ7cØ80@9c{9e[9f]a1üb0¢ba¬bb|c0æd0ådc~",
  "1143": "43{47}4a§4f!51`5a€5bÅ5f^63#67$6aö71\\79é7bÄ7cÖ9f]a1üb0¢b5[ba¬bb|c0äcc¦d0ådc~e0Éec@",
  "1144": "44{48\\4a°4f!51]54}58~5aé5f^6aò79ù7b£7c§90[9f€a1ìb0¢b1#b5@ba¬bb|c0àcd¦d0èdd`e0ç",
  "1145": "49¦4a[5a]69#6añ7bÑ9f€a1¨b0¢ba^bb!bd~",
  "1146": "4a$5b£9f€a1¯b0¢b1[ba^bc~",
  "1147": "44@48\\4a°4f!51{54}5a§5f^6aù79µ7b£7cà90[9f€a0`a1¨b0¢b1#b5]ba¬bb|bd~c0éd0èdd¦e0ç",
  "1148": "4a[4f!5a]5f^9f€b0¢ba¬bb|",
  "1149": "4aÞ4f!5aÆ5fÖ79ð7cÐ8c`8e{9c}9e]9f€a1öac@ae[b0¢ba¬bb|be\\c0þcc~d0æe0´ec^",
};

/** Where each page differs from Latin-1. */
export const ASCII_CHANGES: Readonly<Record<string, string>> = {
  "latin1": "",
  "1252": "80€82‚83ƒ84„85…86†87‡88ˆ89‰8aŠ8b‹8cŒ8eŽ91‘92’93“94”95•96–97—98˜99™9aš9b›9cœ9ež9fŸ",
};

/** Characters that are written as a byte which reads as another. */
export const EXTRA_WRITES: Readonly<Record<string, string>> = { "285": "a1‾" };

export const IMPORTED_PAGES = "290 420 423 424 838 870 875 880 905 924 1025 1026 1027 1097 1112 1122 1123 1130 1153 1154 1155 1156 1157 1158 1160 5123 28709 437 850 1250 1251 8859-15 930 933 935 937 939 1364 1371 1388 1390 1399";
