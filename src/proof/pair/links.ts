/** Grounds a link: an expression over the names of both models. */

import type { Expression } from "../../minizinc/ast.js";
import type { Env } from "../../minizinc/ground/context.js";
import { bind, Context } from "../../minizinc/ground/context.js";
import { EVALUATOR } from "../../minizinc/ground/expression.js";
import { attempt } from "../../minizinc/ground/failure.js";
import { show } from "../../minizinc/ground/show.js";
import { Splitter } from "../../minizinc/ground/split.js";
import type { Value } from "../../minizinc/ground/value.js";
import * as values from "../../minizinc/ground/value.js";
import { Unsupported } from "../../minizinc/limits.js";
import type { Loaded } from "../../minizinc/load.js";
import { expressionIn } from "../../minizinc/parser.js";
import { referencesOf } from "../../minizinc/walk.js";
import * as build from "../../model/build.js";
import { Deadline } from "../../model/deadline.js";
import type { Span } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Link, Side } from "./pair.js";
import { SIDES } from "./pair.js";

export type Sources = Readonly<Record<Side, Loaded>>;

const declares = ({ program }: Loaded, name: string): boolean =>
  program.declarations.has(name) || program.enums.has(name) || program.members.has(name);

function shifted(value: Value, by: number): Value {
  const moved = (expr: Expr): Expr => build.renamed(expr, (cell) => cell + by);
  if (typeof value !== "object" || by === 0) return value;
  switch (value.kind) {
    case "int":
    case "bool":
      return { ...value, expr: moved(value.expr) };
    case "var-set":
      return { ...value, members: new Map([...value.members].map(([element, inside]) => [element, moved(inside)])) };
    case "optional":
      return { ...value, occurs: moved(value.occurs), value: shifted(value.value, by) };
    case "array":
      return { ...value, elements: value.elements.map((element) => shifted(element, by)) };
    case "struct":
      return { ...value, fields: value.fields.map((field) => shifted(field, by)) };
    default:
      return value;
  }
}

/** The value of a name of one side, with its cells numbered as in a link. Throws `InputError` if it is not understood. */
export const valueOn = (sources: Sources, side: Side, name: string, span: Span): Value =>
  shifted(
    sources[side].scope.value({ kind: "identifier", name, span }),
    side === "new" ? sources.old.model.cells.length : 0,
  );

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

function namesOf(sources: Sources, link: Expression, apart: ReadonlySet<string>): Env {
  let env: Env;
  for (const { kind, name, span } of referencesIn(link)) {
    const own = prefixed(sources, name);
    const meant = own ? [own] : SIDES.filter((side) => declares(sources[side], name)).map((side) => ({ side, name }));
    if (kind === "call" || meant.length === 0) continue;
    const [value, other] = meant.map((one) => valueOn(sources, one.side, one.name, span));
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
  const env = namesOf(sources, link, apart);
  const failure = attempt(c, link.span, () => splitter.add(link, env));
  const isForeign = ({ expr }: { expr: Expr }): boolean => cellsOf(expr).some((cell) => cell < 0 || cell >= count);
  const reason =
    failure instanceof Unsupported
      ? failure.message
      : splitter.drafts.some(isForeign) && "it has local variables, or calls a function that names a variable";
  if (reason) throw new InputError(`this link is not understood: ${reason}`, link.span);
  return { name, span: link.span, instances: splitter.drafts };
}
