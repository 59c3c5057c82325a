/** Reads the assignment that `--expect` names: a `.dzn` or JSON file, or what MiniZinc printed. */

import { resolve } from "node:path";
import type { Assignment, TypeInst } from "../../minizinc/ast.js";
import { quoted, show } from "../../minizinc/ground/show.js";
import type { Value } from "../../minizinc/ground/value.js";
import * as values from "../../minizinc/ground/value.js";
import { elementNames } from "../../minizinc/ground/variables.js";
import { jsonAssignments } from "../../minizinc/json.js";
import type { Loaded } from "../../minizinc/load.js";
import { parseFile } from "../../minizinc/parser.js";
import { DISK, decode } from "../../minizinc/source.js";
import type { SourceFile, Span } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import { variableNamed } from "../../model/names.js";
import type { Pin } from "../../proof/format/asked.js";
import { commonPlaces, isOutputOnly } from "../../proof/pair/join.js";

const SEPARATOR = /^-{10}[ \t]*\r?$/m;
const STATUS = /^(?:={5}[A-Za-z]*={5}|%).*$/gm;

const blanked = (text: string): string => text.replace(/[^\r\n]/g, " ");

/** Of MiniZinc's output the last solution counts, which is its best. All else is blanked, so that places stay true. */
function lastSolution(text: string): string {
  const streamed = text.split("\n").findLast((line) => /^\{\s*"type"\s*:\s*"solution"/.test(line));
  if (streamed) {
    try {
      const { output } = JSON.parse(streamed);
      return output.json ? JSON.stringify(output.json) : (output.dzn ?? output.default);
    } catch {
      return streamed;
    }
  }
  const blocks = text.replace(STATUS, blanked).split(SEPARATOR);
  const last = Math.max(
    0,
    blocks.findLastIndex((block) => block.trim() !== ""),
  );
  return blocks.slice(0, last).map(blanked).join("") + blocks[last];
}

class Reader {
  readonly pins: Pin[] = [];

  constructor(private readonly loaded: Loaded) {}

  /** An array without indices of its own is taken by position, and one with them may give only some elements. */
  private elements(name: string, declared: values.ArrayValue, given: Value, span: Span): void {
    const mismatch = (): InputError =>
      new InputError(
        `'${name}' is declared with the indices ${declared.dims.map(show).join(", ")}, which this value does not fit`,
        span,
      );
    if (!values.is(given, "array")) throw mismatch();
    const names = declared.elements.length > 0 ? elementNames(name, declared.dims) : [];
    const lengths = ({ dims }: values.ArrayValue): string => dims.map(({ members }) => sets.size(members)).join();
    const isWhole =
      given.dims.length === 1 ? given.elements.length === names.length : lengths(given) === lengths(declared);
    const isPart = (dim: values.FixedSet, d: number): boolean => sets.isSubset(dim.members, declared.dims[d].members);
    if (!isWhole && (given.dims.length !== declared.dims.length || !given.dims.every(isPart))) throw mismatch();
    for (const [i, place] of isWhole ? [...names.keys()].entries() : commonPlaces(given, declared))
      this.part(names[place], declared.elements[place], given.elements[i], span);
  }

  private part(name: string, declared: Value, given: Value, span: Span): void {
    const isOptional = values.is(declared, "optional");
    if (values.is(given, "anonymous") || (values.isAbsent(given) && !isOptional)) return;
    if (values.is(declared, "array")) return void this.elements(name, declared, given, span);
    if (values.is(declared, "struct") && values.is(given, "struct") && given.names.join() === declared.names.join()) {
      for (const [i, field] of declared.names.entries())
        this.part(`${name}.${field}`, declared.fields[i], given.fields[i], span);
      return;
    }
    const value = values.isAbsent(given)
      ? null
      : values.is(given, "set")
        ? sets.values(given.members)
        : values.numberOf(given);
    if (value === undefined || Array.isArray(value) !== values.isSet(declared))
      throw new InputError(`'${name}' is ${values.describe(declared)}, and cannot be ${show(given)}`, span);
    const { cells, variables } = this.loaded.model;
    // An alias is pinned under the name of its variable.
    const terms = values.is(declared, "var-set")
      ? [...declared.members.values()]
      : values.isSet(declared)
        ? []
        : [isOptional ? declared.occurs.args[0] : values.asExpr(declared)];
    this.pins.push([terms[0]?.op === "cell" ? variables[cells[terms[0].cell].variable].name : name, value]);
  }

  assign({ name, value, span }: Assignment): void {
    const { program, model, scope } = this.loaded;
    const entry = program.declarations.get(name);
    // MiniZinc adds `_objective`, `_output` and `_checker`, and prints what is declared only for output.
    if (entry ? isOutputOnly(entry.declaration) : name.startsWith("_")) return;
    if (!entry) throw new InputError(`'${name}' is given a value, but the model does not declare it`, span);
    const [declared, given] = [scope.value({ kind: "identifier", name, span }), scope.value(value)];
    if (model.arrays.has(name)) this.part(quoted(name), declared, given, span);
    else if (show(declared) !== show(given))
      throw new InputError(`'${name}' is a parameter, and the data give it another value`, span);
  }

  /** A key may also be an element, such as `x[1]`, as in the solutions that propred prints. */
  json(file: SourceFile): void {
    const { program, model } = this.loaded;
    const typeOf = (name: string): TypeInst | undefined => program.declarations.get(name)?.declaration.type;
    for (const assignment of jsonAssignments(file, { typeOf, synonym: (name) => program.types.get(name) }))
      this.assign(assignment);
    for (const [name, value] of Object.entries<unknown>(JSON.parse(file.text))) {
      if (typeOf(name) || name.startsWith("_") || program.enums.has(name)) continue;
      const variable = model.variables[variableNamed(model, name) ?? -1];
      if (!variable || variable.local)
        throw new InputError(`'${name}' is given a value, but the model does not declare it`, { file: file.name });
      const numberOf = (one: unknown): unknown =>
        typeof one === "boolean" ? +one : (variable.labels?.indexOf(one as string) ?? -1) + 1 || one;
      const numbers = [value].flat().map(numberOf);
      if (!numbers.every(Number.isSafeInteger) || Array.isArray(value) !== !!variable.elements)
        throw new InputError(`'${name}' cannot be ${JSON.stringify(value)}`, { file: file.name });
      const [first] = numbers as number[];
      this.pins.push([name, Array.isArray(value) ? (numbers as number[]) : first === variable.absent ? null : first]);
    }
  }
}

/** Throws `InputError`. */
export function expectedIn(loaded: Loaded, name: string): Pin[] {
  const bytes = DISK.read(resolve(name), { file: name });
  if (!bytes) throw new InputError("no such file", { file: name });
  const [file, reader] = [{ name, text: lastSolution(decode(bytes)) ?? "" }, new Reader(loaded)];
  if (file.text.trimStart().startsWith("{")) reader.json(file);
  else {
    for (const item of parsedOutput(file)) {
      if (item.kind !== "assignment")
        throw new InputError("expected only assignments, such as x = [1, 2, _];", item.span);
      reader.assign(item);
    }
  }
  if (reader.pins.length === 0) throw new InputError("it gives no variable a value", { file: name });
  return reader.pins;
}

function parsedOutput(file: SourceFile): ReturnType<typeof parseFile>["items"] {
  try {
    return parseFile(file).items;
  } catch (error) {
    if (!(error instanceof InputError) || /\.dzn$/i.test(file.name)) throw error;
    throw new InputError(
      `${error.detail}; MiniZinc prints a solution that can be read with --output-mode dzn`,
      error.place,
    );
  }
}
