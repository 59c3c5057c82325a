/** Reads a model's text for its sorts. */

import type { Expression, TypeInst } from "../../../minizinc/ast.js";
import { isParameter, nodesOf, referencesIn } from "../../../minizinc/edit/syntax.js";
import { isStackOverflow } from "../../../minizinc/limits.js";
import type { Loaded } from "../../../minizinc/load.js";
import { CallReader } from "./calls.js";
import type { Sort } from "./facts.js";
import { Monotony } from "./monotone.js";
import { TOP } from "./reader.js";
import { domainOf, elementOf, isConstant, isVariable, rangeOf } from "./text.js";

/** A term such as `x[y]` or `6 div y` in a search annotation is a constraint too. */
function searchMayConstrain({ program }: Loaded): boolean {
  const roots = new Set(program.solve?.annotations);
  const varies = (node: Expression): boolean =>
    nodesOf(node).some((part) => part.kind === "identifier" && isVariable(program, part.name));
  for (const root of roots) {
    for (const node of nodesOf(root)) {
      const { declaration, value } = (node.kind === "identifier" && program.declarations.get(node.name)) || {};
      if (value && declaration && isParameter(program, declaration.type)) roots.add(value);
      for (const { body } of ("name" in node && program.functions.get(node.name)) || []) if (body) roots.add(body);
      if (node.kind === "access" && node.indices.some(varies)) return true;
      if (node.kind === "binary" && /^(div|mod)$/.test(node.operator) && varies(node.right)) return true;
      if (node.kind === "let" && varies(node)) return true;
    }
  }
  return false;
}

/** `[x[order[k]] | k in …]`, with the domain of `x`. It constrains nothing, and is mostly there for the search. */
function isAlias({ program }: Loaded, name: string): boolean {
  const { declaration, value } = program.declarations.get(name) ?? {};
  const keyOf = (type: TypeInst | undefined): string | undefined => {
    const domain = type && domainOf(elementOf(type));
    return domain && rangeOf(program, domain).key;
  };
  if (value?.kind !== "comprehension" || value.body.kind !== "access" || value.body.array.kind !== "identifier")
    return false;
  const [{ array }, own] = [value.body, keyOf(declaration?.type)];
  const variables = referencesIn(value).filter(
    (node) => !isConstant(program, node.kind === "call" ? { ...node, args: [] } : node, TOP),
  );
  return (
    variables.length === 1 &&
    variables[0] === array &&
    (own === undefined || own === keyOf(program.declarations.get(array.name)?.declaration.type))
  );
}

interface Sorted {
  readonly sorts: readonly Sort[];
  readonly monotony: Monotony;
}

/** Of the model without the items `aside`, and, if it `skipsWrapped`, without its `symmetry_breaking_constraint`s.
 * Nothing, if its text nests too deeply. */
export function sortsOf(loaded: Loaded, aside: readonly number[], skipsWrapped: boolean): Sorted | undefined {
  try {
    return read(loaded, aside, skipsWrapped);
  } catch (error) {
    if (isStackOverflow(error)) return undefined;
    throw error;
  }
}

function read(loaded: Loaded, aside: readonly number[], skipsWrapped: boolean): Sorted {
  const { program } = loaded;
  const left = new Set<object>(aside.map((item) => program.origins[item]));
  const roots = program.items.flatMap((item) => (item.kind === "constraint" && !left.has(item) ? item.expression : []));
  const monotony = new Monotony(program, roots);
  const reader = Object.assign(new CallReader(loaded, monotony), { skipsWrapped });
  const { facts } = reader;
  for (const [name, { declaration }] of program.declarations)
    if (!isParameter(program, declaration.type) && (monotony.isMentioned(name) || !isAlias(loaded, name)))
      reader.variable(name);
  for (const root of [...roots, ...(program.solve?.objective ? [program.solve.objective] : [])])
    if (!isConstant(program, root, TOP)) facts.spoil(reader.type(root, TOP));
  if (program.overloadsOperators || searchMayConstrain(loaded)) facts.isLost = true;
  return { sorts: facts.sorts(), monotony };
}
