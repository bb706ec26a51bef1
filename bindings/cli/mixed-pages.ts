import "../encoding/tables/930.js";
import "../encoding/tables/933.js";
import "../encoding/tables/935.js";
import "../encoding/tables/937.js";
import "../encoding/tables/939.js";
