/** What a clash rests on beside its instances: declared bounds, partial terms and signatures. And what of them it can spare. */

import type { Expression } from "../../minizinc/ast.js";
import { conjunctsUnder, weakened } from "../../minizinc/inspect/branches.js";
import { boundOf, widened } from "../../minizinc/inspect/declared.js";
import { isAt } from "../../minizinc/inspect/source.js";
import { writtenAs } from "../../minizinc/inspect/spelled.js";
import { groupBy } from "../../model/group.js";
import type { Model } from "../../model/model.js";
import { showSource } from "../../model/show.js";
import { checkSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import { checkClash } from "../checker/roles.js";
import type { Query } from "../format/obligations.js";
import { withInstances } from "./extended.js";
import type { PlacedMember } from "./kind.js";
import { membersOf } from "./members.js";
import { checkRemoval, explained, sourceOf } from "./removal.js";
import type { Causes } from "./schema.js";
import { declarationNamed } from "./unconstrained.js";

/** For each instance of a constraint that has any, the conjuncts within it. */
export function conjunctsIn(model: Model, premises: readonly number[]): Map<number, Expression[]> {
  const places = [...groupBy(premises, (id) => model.instances[id].span).values()];
  return new Map(
    places.flatMap((ids) => {
      const first = model.instances[ids[0]];
      const written = model.items[first.item].kind === "constraint" && writtenAs(sourceOf(model), first);
      const parts = written ? conjunctsUnder(written.node) : [];
      return parts.length > 0 ? ids.map((id) => [id, parts] as const) : [];
    }),
  );
}

/** The clash without these conjuncts, as instances of a model that has the weakened ones too. */
export function sparing(
  model: Model,
  premises: readonly number[],
  dropped: ReadonlySet<Expression>,
): { model: Model; premises: number[] } | undefined {
  const changed = [...conjunctsIn(model, premises)].flatMap(([id, parts]) =>
    parts.some((part) => dropped.has(part)) ? id : [],
  );
  const formulas = weakened(sourceOf(model), model, changed, dropped);
  const [extended, isChanged] = [formulas && withInstances(model, formulas), new Set(changed)];
  const kept = premises.filter((id) => !isChanged.has(id));
  return extended && { model: extended, premises: [...kept, ...extended.items[model.items.length].instances] };
}

function sparedIn(model: Model, premises: readonly number[], { spared }: Causes): Set<Expression> {
  const parts = spared ? [...conjunctsIn(model, premises).values()].flat() : [];
  return new Set(parts.filter(({ span }) => spared?.parts.some((at) => isAt(span, at))));
}

export function auditCauses(model: Model, premises: readonly number[], causes: Causes): Query[] {
  for (const { name, side, by, solution } of causes.bounds) {
    const wider = widened(model, declarationNamed(model, name), side, by, premises);
    const given = new Set((wider ?? reject(`${name} has no ${side} bound to widen`)).instances);
    checkSolution(wider?.model as Model, solution, (id) => given.has(id));
  }
  const given = new Set(premises);
  const queries = causes.terms.flatMap((removal) => {
    if (!given.has(removal.violated)) reject("it blames a term outside the clash");
    return checkRemoval(model, removal, (id) => given.has(id));
  });
  if (!causes.spared) return queries;
  const rest = sparing(model, premises, sparedIn(model, premises, causes)) ?? reject("it spares what it cannot");
  return [...queries, ...checkClash(rest.model, causes.spared.proof, (id) => rest.premises.includes(id))];
}

/** `names` go beside those of the items, and `sentences` after them. */
export function tellCauses(
  model: Model,
  premises: readonly number[],
  causes: Causes,
): { names: string[]; sentences: string[]; members: PlacedMember[] } {
  const bounds = [...groupBy(causes.bounds, ({ name }) => name)].map(([name, sides]) => {
    const declared = declarationNamed(model, name);
    const ends = sides.map(({ side }) => boundOf(model, declared, side));
    const which = sides.length > 1 ? `bounds ${ends.join("..")}` : `${sides[0].side} bound ${ends[0]}`;
    const { span, type } = declared.declaration;
    const member = { name, text: `${showSource(type.span)}: ${name}`, remark: `with its ${which}`, span };
    return { words: `the declared ${which} of ${name}`, member };
  });
  const terms = causes.terms.map((removal) => explained(model, removal));
  const signatures = [
    ...new Map(terms.flatMap(({ signature }) => (signature ? [[signature.words, signature]] : []))).values(),
  ];
  return {
    names: [...bounds, ...signatures].map(({ words }) => words),
    sentences: terms.map(({ site, effect }) => `Here ${showSource(site.span)} ${effect}.`),
    members: [
      ...membersOf(model, premises, sparedIn(model, premises, causes)),
      ...bounds.map(({ member }) => member),
      ...signatures.map(({ name, span }) => ({
        name,
        text: showSource(span).replace(/\)\s*(::[^=]*)?=.*/, ")"),
        span,
      })),
    ],
  };
}
