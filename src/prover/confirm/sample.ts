/** The part of an item that is shown to the compiler. Of a long `forall`, that is a few values of each generator. */
import type { Comprehension, ConstraintItem, Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { insertion, wrapping } from "../../minizinc/edit/edits.js";
import { written } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { WRAPPERS } from "../../minizinc/splitting.js";
import { groupBy } from "../../model/group.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";

export interface Sample {
  readonly item: number;
  /** The item means these once it has the edits. */
  readonly instances: readonly number[];
  readonly edits: readonly Edit[];
}

/** Nodes. The compiler takes about 30 ms for so many. */
const MOST_UNSAMPLED = 600;

export const sizeOf = (model: Model, instances: readonly number[]): number =>
  instances.reduce((total, id) => total + nodesIn(model.instances[id]), 0);

function outerLoop(node: Expression): Comprehension | undefined {
  if (node.kind === "annotated") return outerLoop(node.expression);
  if (node.kind !== "call" || node.args.length !== 1) return undefined;
  const [inner] = node.args;
  if (WRAPPERS.has(node.name)) return outerLoop(inner);
  return node.name === "forall" && inner.kind === "comprehension" ? inner : undefined;
}

/** The edits name the values to leave out, so that one which only the compiler generates stays in. */
function thinned(model: Model, conjunct: Expression, instances: readonly number[]): Omit<Sample, "item"> {
  const generators = outerLoop(conjunct)?.generators ?? [];
  const names = generators.flatMap((generator) => generator.names);
  const isLoop = instances.every((id) => model.instances[id].bindings.length >= names.length);
  if (!isLoop || sizeOf(model, instances) <= MOST_UNSAMPLED) return { instances, edits: [] };
  const models = [instances[0], instances[instances.length >> 1], instances[instances.length - 1]];
  let [kept, place] = [instances, 0];
  const edits = generators.flatMap(({ names: own, source, where }) => {
    const tests = own.flatMap((name) => {
      const at = place++;
      const valueIn = (id: number): string => model.instances[id].bindings[at][1];
      const [all, wanted] = [new Set(kept.map(valueIn)), new Set(models.map(valueIn))];
      const isPlain = name !== "_" && [...all].every((value) => /^(?:-?\d+|[A-Za-z]\w*)$/.test(value));
      if (!isPlain || all.size === wanted.size) return [];
      kept = kept.filter((id) => wanted.has(valueIn(id)));
      return `not (${written(name)} in {${[...all].filter((value) => !wanted.has(value))}})`;
    });
    if (tests.length === 0) return [];
    const test = tests.join(" /\\ ");
    return where
      ? wrapping(where.span, `${test} /\\ (`, ")")
      : insertion(source.span.file, source.span.end, ` where ${test}`);
  });
  return { instances: kept, edits };
}

export function sampleOf({ model, program }: Loaded, item: number): Sample {
  const conjuncts = conjunctsOf((program.origins[item] as ConstraintItem).expression);
  const groups = groupBy(model.items[item].instances, (id) => model.instances[id].conjunct);
  const parts = [...groups].map(([conjunct, instances]) => thinned(model, conjuncts[conjunct], instances));
  return { item, instances: parts.flatMap(({ instances }) => instances), edits: parts.flatMap(({ edits }) => edits) };
}
