/**
 * Whether an expression's type is `var`. A value does not show it: `b[1]` is `var` even where `b = [0, 1]` fixes it.
 * The compiler goes by the type in a `where`, and where it rewrites a `sum`.
 */
import { memoized } from "../../model/memo.js";
import type { Call, Declaration, Expression, FunctionItem, Generator } from "../ast.js";
import { isLibrary } from "../library.js";
import { isReflecting, referencesReached } from "../reflection.js";
import { subexpressionsOf } from "../walk.js";
import type { Context, Env } from "./context.js";
import { bind, frameOf } from "./context.js";
import type { Type } from "./declared.js";
import { userOverloads } from "./overload.js";
import { resolveType, scalarsOf } from "./types.js";
import { isFixed } from "./value.js";

/** Fields that are about to be selected, outermost first: `r` is asked about with `["a"]` in `r.a`. */
type Path = readonly string[];

const ALWAYS_PAR = /^(?:length|index_sets?(?:_\w+)?|enum_of|show\w*|format\w*)$/;

const typeOf = memoized((c: Context) => memoized(({ type }: Declaration) => resolveType(c, type, undefined, false)));

function isDeclaredVar(
  c: Context,
  declaration: Declaration,
  value: Expression | undefined,
  env: Env,
  path: Path,
): boolean {
  const isOne = ({ inst }: { inst: string }): boolean =>
    inst === "var" || (inst === "any" && !!value && isVar(c, value, env, path));
  return scalarsOf(typeOf(c)(declaration), path).some(isOne);
}

/** A member of a set is `par`, even if the set is a variable. */
function isGeneratedVar(c: Context, { source, assigns }: Generator, env: Env, path: Path): boolean {
  return (assigns || !isSet(c, source, env)) && isVar(c, source, env, path);
}

function isSet(c: Context, node: Expression, env: Env): boolean {
  if (node.kind === "binary") return node.operator !== "++";
  if (node.kind === "set" || node.kind === "comprehension") return node.kind === "set" || node.set;
  const type = declaredType(c, node, env);
  return type?.kind === "scalar" && type.set;
}

/** The type of a name, or of an element or field of one, as it is declared. */
export function declaredType(c: Context, node: Expression, env: Env): Type | undefined {
  if (node.kind === "identifier") {
    const frame = frameOf(env, node.name);
    const origin = frame ? frame.origin : c.program.declarations.get(node.name)?.declaration;
    return origin && "type" in origin ? typeOf(c)(origin) : undefined;
  }
  if (node.kind !== "access" && node.kind !== "field") return undefined;
  const owner = declaredType(c, node.kind === "access" ? node.array : node.owner, env);
  if (node.kind === "field") return owner?.kind === "struct" ? owner.fields[owner.names.indexOf(node.name)] : undefined;
  const isSlice = node.indices.some(
    (index) => index.kind === "open-range" || (index.kind === "binary" && index.operator === ".."),
  );
  return owner?.kind === "array" && !isSlice ? owner.elements[0] : owner;
}

/** The compiler has a `par` copy of a function, for fixed arguments, unless it reads a variable of the model. */
export const readsVariables: (c: Context) => (item: FunctionItem) => boolean = memoized((c: Context) =>
  memoized(
    (item: FunctionItem) =>
      !isLibrary(item.span) &&
      referencesReached(c.program, item).some((node) => node.kind === "identifier" && isVar(c, node, undefined)),
  ),
);

/** Whether the call is `par` whatever its arguments are, as `length(x)` is. */
export function givesPar(c: Context, node: Call, path: Path = []): boolean {
  const isPar = (item: FunctionItem): boolean =>
    scalarsOf(c.declarations.signature(item).result, path).every(({ inst, base }) => inst === "par" && base !== "ann");
  return userOverloads(c, node)?.every(isPar) ?? (ALWAYS_PAR.test(node.name) || isReflecting(node));
}

function isVarCall(c: Context, node: Call, env: Env, path: Path): boolean {
  if (givesPar(c, node, path)) return false;
  const overloads = userOverloads(c, node);
  if (node.args.some((arg) => isVar(c, arg, env, overloads ? [] : path))) return true;
  return overloads?.every(readsVariables(c)) ?? false;
}

export function isVar(c: Context, node: Expression, env: Env, path: Path = []): boolean {
  switch (node.kind) {
    case "identifier": {
      const frame = frameOf(env, node.name);
      if (!frame) {
        const entry = isLibrary(node.span) ? undefined : c.program.declarations.get(node.name);
        return !!entry && isDeclaredVar(c, entry.declaration, entry.value, undefined, path);
      }
      const { origin, value, outer } = frame;
      if (path.length === 0 && !isFixed(value)) return true;
      if (!origin) return false;
      return "type" in origin
        ? isDeclaredVar(c, origin, origin.value, outer, path)
        : isGeneratedVar(c, origin, outer, path);
    }
    case "anonymous":
      return true;
    case "field":
      return isVar(c, node.owner, env, [node.name, ...path]);
    case "access":
      return isVar(c, node.array, env, path) || node.indices.some((index) => isVar(c, index, env));
    case "tuple":
    case "record": {
      const place = node.kind === "tuple" ? +path[0] - 1 : node.names.indexOf(path[0]);
      return node.elements.some(
        (field, i) => (path.length === 0 || i === place) && isVar(c, field, env, path.slice(1)),
      );
    }
    case "call":
      return isVarCall(c, node, env, path);
    case "let": {
      const declared = node.items.filter((item) => item.kind === "declaration");
      const scope = declared.reduce((outer: Env, item) => bind(outer, item.name, 0, item), env);
      return declared.some(({ value }) => !value) || isVar(c, node.body, scope, path);
    }
    case "comprehension": {
      let scope = env;
      for (const generator of node.generators) {
        if (!generator.assigns && isSet(c, generator.source, scope) && isVar(c, generator.source, scope)) return true;
        for (const name of generator.names) scope = bind(scope, name, 0, generator);
        if (generator.where && isVar(c, generator.where, scope)) return true;
      }
      return isVar(c, node.body, scope, path);
    }
    default:
      return subexpressionsOf(node).some((part) => isVar(c, part, env, path));
  }
}
