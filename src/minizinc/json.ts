/** Reads JSON data as the assignments that a `.dzn` file would hold. The declared types say what a list is. */
import { createRequire } from "node:module";
import type * as Jsonc from "jsonc-parser";
import type { SourceFile, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type { ArrayType, Assignment, Expression, TypeInst } from "./ast.js";
import { beyond, CertainError, LIMITS, LimitError } from "./limits.js";
import { spanAt } from "./source.js";

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface Declared {
  /** The type of a parameter, `"enum"`, or `undefined` for a name that the model does not declare. */
  typeOf(name: string): TypeInst | "enum" | undefined;
  synonym(name: string): TypeInst | undefined;
}

/** The index sets `_` and `1..` are left to the data. */
const OPEN = new Set<Expression["kind"]>(["anonymous", "open-range"]);

/** Makes the expressions of one assignment, all of which have the span of its key. */
class Converter {
  constructor(
    private readonly span: Span,
    private readonly declared: Declared,
  ) {}

  private call(name: string, ...args: Expression[]): Expression {
    return { kind: "call", name, args, span: this.span };
  }

  private range(left: Expression, right: Expression): Expression {
    return { kind: "binary", operator: "..", left, right, span: this.span };
  }

  private resolved(type: TypeInst | undefined, followed = 0): TypeInst | undefined {
    const base = type?.kind === "scalar-type" && !type.set ? type.base : undefined;
    const synonym =
      base?.kind === "domain" && base.domain.kind === "identifier" && this.declared.synonym(base.domain.name);
    return synonym && followed < LIMITS.nesting ? this.resolved(synonym, followed + 1) : type;
  }

  value(json: Json, written?: TypeInst): Expression {
    const { span } = this;
    const type = this.resolved(written);
    const scalar = type?.kind === "scalar-type" ? type : undefined;
    if (json === null) return { kind: "absent", span };
    if (typeof json === "boolean") return { kind: "bool", value: json, span };
    if (typeof json === "number")
      return { kind: Number.isInteger(json) && scalar?.base.kind !== "float" ? "int" : "float", value: json, span };
    if (typeof json === "string") {
      return scalar?.base.kind === "string"
        ? { kind: "string", value: json, span }
        : { kind: "identifier", name: json, span };
    }
    if (Array.isArray(json)) {
      if (type?.kind === "array-type") return this.array(json, type);
      const fields = scalar?.base.kind === "tuple" ? scalar.base.fields : undefined;
      return fields
        ? { kind: "tuple", elements: json.map((part, i) => this.value(part, fields[i])), span }
        : this.set(json);
    }
    const record = scalar?.base.kind === "record" ? scalar.base : undefined;
    if (!record && Array.isArray(json.set)) return this.set(json.set);
    if (!record && json.e !== undefined) {
      if (typeof json.i === "number") return this.call("to_enum", this.value(json.e), this.value(json.i));
      return typeof json.c === "string" ? this.call(json.c, this.value(json.e)) : this.value(json.e);
    }
    // An optional field may be left out.
    const names = [...new Set([...Object.keys(json), ...(record?.names ?? [])])];
    return {
      kind: "record",
      names,
      elements: names.map((name) => this.value(json[name] ?? null, record?.fields[record.names.indexOf(name)])),
      span,
    };
  }

  /** A member that is a list of two is a range. */
  private set(members: readonly Json[]): Expression {
    const { span } = this;
    const elements = members.filter((member) => !Array.isArray(member)).map((member) => this.value(member));
    return members
      .filter(Array.isArray)
      .map(([from = null, to = from]) => this.range(this.value(from), this.value(to)))
      .reduce((left, right) => ({ kind: "binary", operator: "union", left, right, span }), {
        kind: "set",
        elements,
        span,
      });
  }

  /** Nested lists take the declared index sets. So does a flat list, where all but one are declared. */
  private array(json: Json[], { indices, element }: ArrayType): Expression {
    const { span } = this;
    const domains = indices.map(({ type }) =>
      type.kind === "scalar-type" && type.base.kind === "domain" && !OPEN.has(type.base.domain.kind)
        ? type.base.domain
        : undefined,
    );
    let items = json;
    const lengths = [json.length];
    while (lengths.length < indices.length && items.every(Array.isArray)) {
      const length = items[0]?.length ?? 0;
      if (items.some((row) => (row as Json[]).length !== length))
        throw new InputError("the rows of this array differ in length", span);
      lengths.push(length);
      items = (items as Json[][]).flat();
    }
    const rest = domains.reduce(
      (left: Expression, domain) =>
        domain ? { kind: "binary", operator: "div", left, right: this.call("card", domain), span } : left,
      this.value(items.length),
    );
    const flat = lengths.length < domains.length;
    const dims = domains.map((domain, d) => domain ?? this.range(this.value(1), flat ? rest : this.value(lengths[d])));
    const elements = items.map((item) => this.value(item, element));
    return this.call(`array${dims.length}d`, ...dims, {
      kind: "array",
      elements,
      lengths: [elements.length],
      indices: [[]],
      span,
    });
  }

  /** A list of names, constructors (`{"c": "F", "e": set}`) and counts of anonymous members. */
  enumDefinition(json: Json): Expression {
    const { span } = this;
    const listed = json !== null && typeof json === "object" && !Array.isArray(json) ? json.set : json;
    if (!Array.isArray(listed)) throw new InputError("an enum is given as a list of its members", span);
    const parts = listed.map((member): Expression => {
      const { c, e, i } =
        member !== null && typeof member === "object" && !Array.isArray(member) ? member : ({} as Record<string, Json>);
      if (typeof c === "string") return this.call(c, this.value(e ?? null));
      return i !== undefined ? this.call("_", this.value(i)) : { kind: "set", elements: [this.value(member)], span };
    });
    return parts.reduce((left, right) => ({ kind: "binary", operator: "++", left, right, span }), {
      kind: "set",
      elements: [],
      span,
    });
  }
}

/** The value, and the keys of its outermost object. One that is repeated is listed again. As in MiniZinc, a comma may trail. */
function parsed(file: SourceFile): { data: Json; keys: [name: string, span: Span][] } {
  const keys: [string, Span][] = [];
  let depth = 0;
  const nest = (offset: number): void => {
    if (++depth > LIMITS.nesting) throw new LimitError(beyond("nesting"), spanAt(file, offset));
  };
  const unnest = (): void => void depth--;
  const onObjectProperty = (name: string, offset: number, length: number): void => {
    if (depth === 1) keys.push([name, spanAt(file, offset, offset + length)]);
  };
  const { parse, visit, printParseErrorCode }: typeof Jsonc = createRequire(import.meta.url)("jsonc-parser");
  const onError = (code: Jsonc.ParseErrorCode, offset: number, length: number): never => {
    const problem = printParseErrorCode(code)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const found = length > 0 ? `'${file.text.slice(offset, offset + Math.min(length, 20))}'` : "the end of the input";
    throw new CertainError(`invalid JSON: ${problem} at ${found}`, spanAt(file, offset));
  };
  const nesting = { onArrayBegin: nest, onObjectBegin: nest, onArrayEnd: unnest, onObjectEnd: unnest };
  const options = { disallowComments: true, allowTrailingComma: true };
  visit(file.text, { ...nesting, onObjectProperty, onError }, options);
  return { data: parse(file.text, [], options), keys };
}

/** As in MiniZinc, a key that the model does not declare is ignored. */
export function jsonAssignments(file: SourceFile, declared: Declared): Assignment[] {
  const { data, keys } = parsed(file);
  if (data === null || typeof data !== "object" || Array.isArray(data)) {
    throw new InputError("JSON data must be one object, with a key for each parameter", spanAt(file, 0, 0));
  }
  return keys.flatMap(([name, span]): Assignment[] => {
    const [json, type] = [data[name], declared.typeOf(name)];
    if (!type) return [];
    const converter = new Converter(span, declared);
    const value = type === "enum" ? converter.enumDefinition(json) : converter.value(json, type);
    return [{ kind: "assignment", name, value, span }];
  });
}
