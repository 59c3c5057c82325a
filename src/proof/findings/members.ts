/** The members of a clash, place by place, in the model's own names. */

import type { Expression } from "../../minizinc/ast.js";
import { operandsOf } from "../../minizinc/ast.js";
import { conjunctsUnder } from "../../minizinc/inspect/branches.js";
import { SOURCES, withoutAnnotations } from "../../minizinc/inspect/source.js";
import { spelled, writtenAs } from "../../minizinc/inspect/spelled.js";
import { namesIn } from "../../minizinc/walk.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { showSource } from "../../model/show.js";
import type { PlacedMember } from "./kind.js";

/** More instances of one place are one member. */
const MOST_APART = 4;
const MOST_VALUES = 6;

/** `1..14`, or `N1, N2, …, N12` */
function range(shown: readonly string[]): string {
  if (shown.every((value) => /^-?\d+$/.test(value))) return sets.format(sets.of(shown.map(Number)));
  return `{${(shown.length > MOST_VALUES ? [...shown.slice(0, 2), "…", shown.at(-1)] : shown).join(", ")}}`;
}

/** The values that each generator takes in these instances. One that ranges over variables has none to show. */
export function generatorsOf(model: Model, ids: readonly number[]): Map<string, string[]> {
  const bindings = ids.flatMap((id) => [...new Map(model.instances[id].bindings)]);
  const known = bindings.filter(([name, value]) => name !== "_" && value !== "_");
  return new Map(
    [...groupBy(known, ([name]) => name)].map(([name, own]) => [name, [...new Set(own.map(([, value]) => value))]]),
  );
}

function labelOf(node: Expression): string | undefined {
  const label = node.kind === "annotated" ? node.annotations.find(({ kind }) => kind === "string") : undefined;
  return label?.kind === "string" ? label.value : undefined;
}

function membersAt(model: Model, ids: readonly number[], omitted: ReadonlySet<Expression>): PlacedMember[] {
  const [source, first] = [SOURCES.get(model), model.instances[ids[0]]];
  const [{ name }, written] = [model.items[first.item], source && writtenAs(source, first)];
  const generators = [...generatorsOf(model, ids)];
  const shadowed = new Set(written?.within?.parameters.map((parameter) => parameter.name));
  const used = new Set(written && namesIn(written.node));
  const isFilled = ([generator, shown]: [string, string[]]): boolean =>
    shown.length === 1 && used.has(generator) && !shadowed.has(generator);
  const bound = new Map(generators.filter(isFilled).map(([generator, [value]]) => [generator, value]));
  const rest = generators
    .filter((generator) => !isFilled(generator))
    .map(([generator, shown]) => (shown.length > 1 ? `${generator} in ${range(shown)}` : `${generator} = ${shown[0]}`));
  const count = generators.filter(([, shown]) => shown.length > 1).length > 1 ? `${ids.length} instances ` : "";
  const remarks = rest.length > 0 ? [`${count}for ${rest.join(", ")}`] : [];
  const member = (node: Expression | undefined, more: string[] = []): PlacedMember => ({
    name,
    text: node ? spelled(withoutAnnotations(node), bound, omitted) : showSource(first.span),
    ...(more.length + remarks.length > 0 && { remark: [...more, ...remarks].join(", ") }),
    span: node?.span ?? first.span,
  });
  const branches = written ? operandsOf(withoutAnnotations(written.node), "\\/") : [];
  const isSplit =
    branches.length > 1 && branches.some((branch) => labelOf(branch) || conjunctsUnder(branch).length > 0);
  if (!isSplit) return [member(written?.node)];
  return branches.map((branch, k) => {
    const label = labelOf(branch);
    return member(branch, [label ? `in the branch "${label}"` : `in branch ${k + 1} of ${branches.length}`]);
  });
}

/** Each of the `omitted` conjuncts is shown as an ellipsis. */
export function membersOf(
  model: Model,
  instances: readonly number[],
  omitted: ReadonlySet<Expression> = new Set(),
): PlacedMember[] {
  return [...groupBy(instances, (id) => model.instances[id].item).values()].flatMap((own) =>
    [...groupBy(own, (id) => model.instances[id].span).values()].flatMap((ids) => {
      const apart = [...groupBy(ids, (id) => `${model.instances[id].bindings}`).values()];
      return (apart.length > MOST_APART ? [ids] : apart).flatMap((some) => membersAt(model, some, omitted));
    }),
  );
}
