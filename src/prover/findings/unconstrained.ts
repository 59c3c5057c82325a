/** Variables that nothing mentions. */

import { declarationsOf } from "../../minizinc/inspect/declared.js";
import type { Unconstrained } from "../../proof/findings/unconstrained.js";
import { unconstrainedIn } from "../../proof/findings/unconstrained.js";
import type { Finder, Inquiry } from "./finder.js";
import { evident } from "./finder.js";

export function unconstrainedVariables({ oracle: { model } }: Inquiry): Finder[] {
  const free = declarationsOf(model).filter((declared) => unconstrainedIn(model, declared).length > 0);
  const notes = free.map(({ declaration: { name } }): Unconstrained => ({ kind: "unconstrained", name }));
  return [evident("unconstrained variables", notes)];
}
