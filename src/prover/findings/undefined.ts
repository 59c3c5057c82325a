/** Terms that are undefined, and so remove assignments. */

import type { Undefined } from "../../proof/findings/undefined.js";
import type { Finder, Inquiry } from "./finder.js";
import { evident } from "./finder.js";

export function undefinedTerms({ oracle: { model } }: Inquiry): Finder[] {
  const falsifying = (model.undefinedTerms ?? []).flatMap(({ falsifies }, term): Undefined[] =>
    falsifies ? [{ kind: "undefined", term }] : [],
  );
  return [evident("undefined terms", falsifying)];
}
