/** Grounds a link: an expression over the names of both models. */

import { Deadline } from "../../host/deadline.js";
import type { Expression } from "../../minizinc/ast.js";
import type { Env } from "../../minizinc/ground/context.js";
import { bind, Context } from "../../minizinc/ground/context.js";
import { EVALUATOR } from "../../minizinc/ground/expression.js";
import { attempt } from "../../minizinc/ground/failure.js";
import { show } from "../../minizinc/ground/show.js";
import { Splitter } from "../../minizinc/ground/split.js";
import type { EnumType, Value } from "../../minizinc/ground/value.js";
import * as values from "../../minizinc/ground/value.js";
import { Unsupported } from "../../minizinc/limits.js";
import type { Loaded } from "../../minizinc/load.js";
import { expressionIn } from "../../minizinc/parser.js";
import { referencesOf } from "../../minizinc/walk.js";
import * as build from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Link, Side } from "./pair.js";
import { SIDES } from "./pair.js";

export type Sources = Readonly<Record<Side, Loaded>>;

const declares = ({ program }: Loaded, name: string): boolean =>
  program.declarations.has(name) || program.enums.has(name) || program.members.has(name);

/** The numbers that each label has in the two enums, with 0 for none. Nothing, if the numbers can stand for the labels. */
export function relabelled(a: EnumType | undefined, b: EnumType | undefined): [number, number][] | undefined {
  if (!a || !b || a.labels.join() === b.labels.join()) return undefined;
  const labels = [...new Set([...a.labels, ...b.labels])];
  const numbers = labels.map((label): [number, number] => [a.labels.indexOf(label) + 1, b.labels.indexOf(label) + 1]);
  return numbers.some(([i, j]) => i > 0 && j > 0 && i !== j) ? numbers : undefined;
}

type Retype = (type: EnumType | undefined) => EnumType | undefined;

function shifted<T extends Value>(value: T, by: number, retype: Retype): T {
  const moved = (expr: Expr): Expr => (by === 0 ? expr : build.renamed(expr, (cell) => cell + by));
  const inner = <Part extends Value>(part: Part): Part => shifted(part, by, retype);
  if (typeof value !== "object") return value;
  return {
    ...value,
    ...("type" in value && { type: retype(value.type) }),
    ...("expr" in value && { expr: moved(value.expr) }),
    ...(value.kind === "var-set" && {
      members: new Map([...value.members].map(([element, is]) => [element, moved(is)])),
    }),
    ...(value.kind === "optional" && { occurs: moved(value.occurs), value: inner(value.value) }),
    ...(value.kind === "array" && { dims: value.dims.map(inner), elements: value.elements.map(inner) }),
    ...(value.kind === "struct" && { fields: value.fields.map(inner) }),
  };
}

/** The value of a name of one side, with its cells numbered as in a link. Throws `InputError` if it is not understood. */
export function valueOn(
  sources: Sources,
  side: Side,
  name: string,
  span: Span,
  retype: Retype = (type) => type,
): Value {
  const value = sources[side].scope.value({ kind: "identifier", name, span });
  return shifted(value, side === "new" ? sources.old.model.cells.length : 0, retype);
}

export const parsedLink = (text: string): Expression => expressionIn({ name: "--link", text });

const referencesIn = (expression: Expression): ReturnType<typeof referencesOf> =>
  referencesOf({ kind: "constraint", expression, span: expression.span });

/** `old_x` is the `x` of the old model, unless a model declares `old_x` itself. */
function prefixed(sources: Sources, name: string): { side: Side; name: string } | undefined {
  const side = SIDES.find((one) => name.startsWith(`${one}_`) && declares(sources[one], name.slice(4)));
  return side && !SIDES.some((one) => declares(sources[one], name)) ? { side, name: name.slice(4) } : undefined;
}

/** The names that the links write with `old_` or `new_`. They are not shared. */
export const namesApart = (sources: Sources, links: readonly Expression[]): Set<string> =>
  new Set(links.flatMap((link) => [...referencesIn(link)].flatMap(({ name }) => prefixed(sources, name)?.name ?? [])));

function namesOf(c: Context, sources: Sources, link: Expression, apart: ReadonlySet<string>): Env {
  /** An enum of the same name is one type. */
  const retype: Retype = (type) => {
    const own = type && c.program.enums.has(type.name) ? c.declarations.enum(type.name) : undefined;
    if (relabelled(own, type))
      throw new InputError(`the two models list the members of ${own?.name} in different orders`, link.span);
    return own && own.labels.length === type?.labels.length ? own : type;
  };
  let env: Env;
  for (const { kind, name, span } of referencesIn(link)) {
    const own = prefixed(sources, name);
    const meant = own ? [own] : SIDES.filter((side) => declares(sources[side], name)).map((side) => ({ side, name }));
    if (kind === "call" || meant.length === 0) continue;
    const [value, other] = meant.map((one) => valueOn(sources, one.side, one.name, span, retype));
    if (other !== undefined && (apart.has(name) || (values.isFixed(value) && show(value) !== show(other))))
      throw new InputError(`'${name}' means something else in each model: write old_${name} or new_${name}`, span);
    env = bind(env, name, value);
  }
  return env;
}

/** It may call the library, and the functions of one model that do not name a variable. Throws `InputError`. */
export function groundLink(sources: Sources, link: Expression, name: string, apart: ReadonlySet<string>): Link {
  const calls = [...referencesIn(link)].filter(({ kind }) => kind === "call");
  const isNew = calls.some(
    (call) => sources.new.program.functions.has(call.name) && !sources.old.program.functions.has(call.name),
  );
  const c = new Context(sources[isNew ? "new" : "old"].program, EVALUATOR, Deadline.inForce);
  for (const { model } of [sources.old, sources.new]) {
    for (const { cells, local: _, ...variable } of model.variables) {
      // A model numbers its cells variable by variable.
      const { declared, domain } = model.cells[cells[0]] ?? { domain: [] };
      c.store.add(variable, declared ?? domain);
    }
  }
  const [count, splitter] = [c.store.cells.length, new Splitter(c)];
  const env = namesOf(c, sources, link, apart);
  const failure = attempt(c, link.span, () => splitter.add(link, env));
  const isForeign = ({ expr }: { expr: Expr }): boolean => cellsOf(expr).some((cell) => cell < 0 || cell >= count);
  const reason =
    failure instanceof Unsupported
      ? failure.message
      : splitter.drafts.some(isForeign) && "it has local variables, or calls a function that names a variable";
  if (reason) throw new InputError(`this link is not understood: ${reason}`, link.span);
  return { name, span: link.span, instances: splitter.drafts };
}
