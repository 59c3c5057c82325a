/** Other data for a model, on which to look for a size at which a claim fails. */
import type { Declaration, Expression } from "../minizinc/ast.js";
import { textOf } from "../minizinc/ast.js";
import type { Loaded } from "../minizinc/load.js";
import { groundProgram } from "../minizinc/load.js";
import { expressionIn } from "../minizinc/parser.js";
import type { Program } from "../minizinc/program.js";
import type { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import type { Parameter, SymbolicModel } from "../symbolic/family.js";
import { givenSizes } from "../symbolic/read.js";
import * as t from "../symbolic/term.js";

/** MiniZinc expressions that take the place of some parameters' values. */
type Data = readonly (readonly [Parameter, string])[];

type Grounded = ReturnType<typeof groundProgram>;

const SMALL_SIZES = [1, 2, 3, 4];
/** A size is tried only if no family would have about this many instances or terms. */
const MOST_INSTANCES = 100_000;
const MOST_SIZES = 24;

/** Small sizes, the next ones up, and those round each number in the model, where a claim may stop holding. */
function sizesNear(given: number, { items, cells }: SymbolicModel): number[] {
  const families = items.flatMap((item) => item.families);
  const terms = [
    ...families.flatMap(({ guard, formula }) => [guard, formula]),
    ...[...cells.values()].map(({ fact }) => fact),
  ];
  const numbers = terms.flatMap(t.subterms).flatMap((term) => (typeof term === "number" ? [Math.abs(term)] : []));
  const loops = families.map(
    ({ binders, formula }) =>
      binders.length +
      Math.max(
        0,
        ...t
          .subterms(formula)
          .filter(t.isSum)
          .map((sum) => sum.binders.length),
      ),
  );
  const sizes = [...SMALL_SIZES, given + 1, given + 2, 2 * given, ...numbers.flatMap((n) => [n, n + 1])];
  const affordable = (size: number): boolean => size > 0 && size ** Math.max(1, ...loops) <= MOST_INSTANCES;
  return [...new Set(sizes)].filter((size) => size !== given && affordable(size));
}

/** An array of the declared type, whose entries vary with `seed`. */
function filling({ type }: Declaration, seed: number): string | undefined {
  if (type.kind !== "array-type" || type.element.kind !== "scalar-type") return undefined;
  const { base } = type.element;
  const sets = type.indices.map(({ type: index }) =>
    index.kind === "scalar-type" && index.base.kind === "domain" ? textOf(index.base.domain.span) : `1..${seed + 1}`,
  );
  const domain = base.kind === "domain" ? textOf(base.domain.span) : "0..3";
  const spread = `(k * ${seed} + k div 3)`;
  const member = `set2array(${domain})[1 + ${spread} mod card(${domain})]`;
  const entry = type.element.set ? "{}" : base.kind === "bool" ? `${spread} mod 2 = 0` : member;
  return `array${sets.length}d(${sets.join(", ")}, [${entry} | k in 1..${sets.map((set) => `card(${set})`).join(" * ")}])`;
}

/** Each list holds alternatives, of which the first that the model accepts is meant. Smaller sizes come first. */
function otherData(loaded: Loaded, symbolic: SymbolicModel): Data[][] {
  const arrays = (seed: number): Data =>
    symbolic.parameters.flatMap((parameter) => {
      const declaration = loaded.program.declarations.get(parameter.name)?.declaration;
      const value = declaration && filling(declaration, seed);
      return value ? [[parameter, value] as const] : [];
    });
  const given = new Map(givenSizes(loaded, symbolic));
  const sizes = symbolic.parameters
    .flatMap((parameter) => {
      const value = given.get(parameter.name);
      return value === undefined ? [] : sizesNear(value, symbolic).map((size) => ({ parameter, size }));
    })
    .sort((a, b) => a.size - b.size)
    .slice(0, MOST_SIZES);
  const resized = sizes.map(({ parameter, size }): Data => [[parameter, String(size)]]);
  const refilled = [0, 1, 2].flatMap(arrays).map((one): Data[] => [[one]]);
  return [...refilled, ...resized.map((data) => t.distinct([data, [...data, ...arrays(1)]]))];
}

/** The program grounded with other data, or nothing if it does not accept that data. */
function groundWith(program: Program, data: Data, deadline: Deadline): Grounded | undefined {
  const parsed = (text: string): Expression => expressionIn({ name: "-D", text }, 0, text.length);
  try {
    const declarations = new Map(
      [...program.declarations].map(([name, entry]) => {
        const text = data.find(([parameter]) => parameter.name === name)?.[1];
        return [name, text === undefined ? entry : { ...entry, value: parsed(text) }];
      }),
    );
    return groundProgram({ ...program, declarations }, deadline);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** `program`, which is the loaded one or a part of it, grounded with one other data after another. Throws `Timeout`. */
export function* withOtherData(
  loaded: Loaded,
  symbolic: SymbolicModel,
  deadline: Deadline,
  program: Program = loaded.program,
): Generator<Grounded & { assignments: string[] }> {
  for (const alternatives of otherData(loaded, symbolic)) {
    for (const data of alternatives) {
      deadline.check();
      const other = groundWith(program, data, deadline);
      if (!other) continue;
      yield { ...other, assignments: data.map(([{ written }, value]) => `${written} = ${value}`) };
      break;
    }
  }
}
