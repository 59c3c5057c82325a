/** MiniZinc that says which elements of a sort the data treat alike. */

import { isModelText, isParameter, written } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Program } from "../../minizinc/program.js";
import { ELEMENT, OTHER } from "../../proof/symmetry/format.js";
import type { Condition } from "../../prover/symmetry/source/facts.js";
import type { Range } from "../../prover/symmetry/source/text.js";
import { isScalar } from "../../prover/symmetry/source/text.js";

/** Names for generators that hide nothing of the model. */
export class Names {
  constructor(
    private readonly program: Program,
    private readonly prefix: string,
  ) {}

  of(wanted: string): string {
    const { declarations, enums, members, functions, types } = this.program;
    return [declarations, enums, members, functions, types].some((taken) => taken.has(wanted))
      ? this.prefix + wanted
      : wanted;
  }

  /** A datum's text, about these two elements. */
  filled(text: string, element: string, other = ""): string {
    return text.replace(/'the element'|'the other'|'index (\d+)'/g, (match, dimension) =>
      match === ELEMENT ? element : match === OTHER ? other : this.of(`k${dimension}`),
    );
  }
}

export const all = (parts: readonly string[]): string => [...new Set(parts)].join(" /\\ ");

/**
 * That the data assign no variable, as `x = [_, 3, _];` does: that may spoil any symmetry or dominance. It is for a
 * declaration, which the compiler evaluates before the constraints. If that has fixed a variable by inference all the same,
 * the test errs by leaving the breaking out. Nothing, if there is a tuple or a record, of which data may assign a field.
 */
export function unassignedIn(loaded: Loaded, names: Names): string | undefined {
  const [{ program }, v] = [loaded, names.of("v")];
  const open = [...program.declarations.values()].flatMap(({ declaration, value }) =>
    isParameter(program, declaration.type) || (value && isModelText(loaded, value.span)) ? [] : declaration,
  );
  const tests = open.map(({ name, type }) =>
    type.kind === "array-type"
      ? `forall(${v} in array1d(${written(name)}))(not is_fixed(${v}))`
      : `not is_fixed(${written(name)})`,
  );
  return open.every(({ type }) => isScalar(program, type)) ? tests.join(" /\\\n  ") || "true" : undefined;
}

export class Conditions {
  private readonly data: readonly Condition[];

  /** For elements of the `range`. */
  constructor(
    data: readonly Condition[],
    readonly range: Range,
    private readonly names: Names,
  ) {
    // Membership comes first, since a lookup outside an index set draws a warning.
    const others = data.filter((datum) => datum.range?.key !== range.key);
    this.data = [...others.filter((datum) => datum.range), ...others.filter((datum) => !datum.range)];
  }

  private isLone({ kind, text }: Condition): boolean {
    return kind === "named" || text.startsWith(`${ELEMENT} = `);
  }

  /** Those that do not depend on the elements. */
  get general(): string[] {
    return this.data
      .filter(({ kind, text }) => kind === "alike" && !text.includes(OTHER))
      .map(({ text }) => `(${text})`);
  }

  /** That the model singles the element out nowhere. */
  free(element: string): string[] {
    const lone = this.data.filter((datum) => this.isLone(datum));
    return lone.map(({ kind, text }) =>
      kind === "named"
        ? `not (${element} in ${this.names.filled(text, element)})`
        : `${element} != ${text.slice(`${ELEMENT} = `.length)}`,
    );
  }

  /** That two free elements are alike, in all but what is `waived`. */
  alike(a: string, b: string, waived: (datum: Condition) => boolean = () => false): string[] {
    const filled = (text: string, element: string): string => {
      const own = this.names.filled(text, element);
      return text.startsWith(ELEMENT) || !text.endsWith("]") ? `(${own})` : own;
    };
    return this.data.flatMap((datum) => {
      const { kind, text } = datum;
      if (this.isLone(datum) || waived(datum)) return [];
      if (kind === "profile") return `${filled(text, a)} = ${filled(text, b)}`;
      return text.includes(OTHER) ? this.names.filled(text, a, b) : [];
    });
  }

  get isUnconditional(): boolean {
    return this.free("a").length + this.alike("a", "b").length === 0;
  }

  /** `body` is given the set of the free elements. */
  overFree(body: (set: string) => string): string {
    const [{ text }, a, free] = [this.range, this.names.of("a"), this.names.of("free")];
    const tests = this.free(a);
    return tests.length === 0
      ? body(text)
      : `let { set of ${text}: ${free} = {${a} | ${a} in ${text} where ${all(tests)}} } in\n  ${body(free)}`;
  }

  /** `body` for each element and the next that is like it. */
  overNeighbours(body: (a: string, b: string) => string): string {
    const [a, b, later] = ["a", "b", "later"].map((name) => this.names.of(name));
    const { text, ends: [low, high] = [] } = this.range;
    // The successor of an enum's member is no sum.
    if (this.isUnconditional && /^\d+$/.test(low ?? ""))
      return `forall(${a} in ${low}..${high} - 1)(\n    ${body(a, `${a} + 1`)}\n  )`;
    if (this.isUnconditional) return `forall(${a}, ${b} in ${text} where ${b} = ${a} + 1)(\n    ${body(a, b)}\n  )`;
    return this.overFree((set) =>
      [
        `forall(${a} in ${set})(`,
        `    let { array[int] of ${text}: ${later} = [${b} | ${b} in ${set} where ${all([`${b} > ${a}`, ...this.alike(a, b)])}] } in`,
        `    if length(${later}) > 0 then ${body(a, `${later}[1]`)} else true endif`,
        "  )",
      ].join("\n"),
    );
  }

  /** That all the elements are interchangeable. */
  get throughout(): string[] {
    const [a, b] = ["a", "b"].map((name) => this.names.of(name));
    const tests = [...this.free(a), ...this.alike(a, b)];
    return [...this.general, ...(tests.length > 0 ? [`forall(${a}, ${b} in ${this.range.text})(${all(tests)})`] : [])];
  }
}
