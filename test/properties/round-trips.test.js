// Any value as `write` or `fill` stores it comes back as the same bytes, by every route, but for exceptions.js.

import { describe, test } from "vitest";
import { samples } from "../support/generator.js";
import { comesBack } from "./exceptions.js";
import { checkRoundTrip, ROUTES } from "./routes.js";
import { Failures } from "./support.js";

describe.each(ROUTES)("through %s", (route) => {
  test.each([true, false])("with trim %s", async (trim) => {
    const failures = new Failures();
    const options = { variableTables: true, fillers: true, keeps: comesBack(route, trim), share: trim ? 0 : 1, of: 2 };
    for (const sample of samples(340, options)) await checkRoundTrip(failures, sample, route, { trim });
    failures.expectNone();
  });
});
