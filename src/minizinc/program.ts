/** The items of all the user's files, joined by name: each declaration with its value, each function with its overloads. */
import type { SourceFile, Span } from "../model/errors.js";
import { InputError } from "../model/errors.js";
import type {
  Assignment,
  Declaration,
  EnumItem,
  Expression,
  FunctionItem,
  Item,
  ParsedFile,
  SolveItem,
  TypeInst,
} from "./ast.js";
import { levelOf, operandsOf } from "./ast.js";
import { jsonAssignments } from "./json.js";
import type { Library } from "./library.js";

export interface Program {
  /** The model's, then those of its data, its includes and its definitions. JSON data appears as assignments. */
  readonly items: readonly Item[];
  /** In source order. `value` is the declaration's own, or the one assigned to it. */
  readonly declarations: ReadonlyMap<string, { readonly declaration: Declaration; readonly value?: Expression }>;
  readonly enums: ReadonlyMap<string, { readonly declaration: EnumItem; readonly value?: Expression }>;
  /** For each member or constructor of an enum, the enum's name. */
  readonly members: ReadonlyMap<string, string>;
  readonly types: ReadonlyMap<string, TypeInst>;
  readonly functions: ReadonlyMap<string, FunctionItem[]>;
  readonly overloadsOperators: boolean;
  /** The values assigned to parameters of the library. */
  readonly settings: ReadonlyMap<string, Expression>;
  readonly solve?: SolveItem;
  readonly library: Library;
  /** The solver has no set variables, or the model does without them: the library then orders sets. */
  readonly withoutSets: boolean;
  /** The items that the official compiler reads in another way, by name, with what shows it. */
  readonly disputed?: Readonly<Record<string, string>>;
}

/** The calls that make members without names. */
export const ANONYMOUS_ENUMS: ReadonlySet<string> = new Set(["_", "anon_enum", "anon_enum_set"]);
export const isOperator = (name: string): boolean => levelOf(name) >= 0 || name === "not";

const at = ({ file, line }: Span): string => `${file.name}:${line}`;

class Linker {
  readonly declarations = new Map<string, { declaration: Declaration; value?: Expression }>();
  readonly enums = new Map<string, { declaration: EnumItem; value?: Expression }>();
  readonly members = new Map<string, string>();
  readonly types = new Map<string, TypeInst>();
  readonly functions = new Map<string, FunctionItem[]>();
  readonly settings = new Map<string, Expression>();
  solve: SolveItem | undefined;
  private readonly claimed = new Map<string, Span>();

  constructor(private readonly library: Library) {}

  private claim(name: string, span: Span): void {
    const earlier = this.claimed.get(name);
    if (earlier) throw new InputError(`'${name}' is already declared at ${at(earlier)}`, span);
    this.claimed.set(name, span);
  }

  declare(item: Item): void {
    if (item.kind === "declaration" || item.kind === "enum" || item.kind === "type") this.claim(item.name, item.span);
    if (item.kind === "declaration") this.declarations.set(item.name, { declaration: item, value: item.value });
    if (item.kind === "enum") this.enums.set(item.name, { declaration: item, value: item.value });
    if (item.kind === "type") this.types.set(item.name, item.type);
    if (item.kind === "function") this.functions.set(item.name, [...(this.functions.get(item.name) ?? []), item]);
    if (item.kind !== "solve") return;
    if (this.solve) throw new InputError(`there is already a solve item at ${at(this.solve.span)}`, item.span);
    this.solve = item;
  }

  assign({ name, value, span }: Assignment): void {
    const entry = this.declarations.get(name) ?? this.enums.get(name);
    const earlier = entry?.value ?? this.settings.get(name);
    if (earlier) throw new InputError(`'${name}' already has a value at ${at(earlier.span)}`, span);
    if (entry) entry.value = value;
    else if (this.library.declaration(name)) this.settings.set(name, value);
    else throw new InputError(`'${name}' is given a value, but the model does not declare it`, span);
  }

  declareMembers(): void {
    for (const [name, { declaration, value }] of this.enums) {
      if (!value)
        throw new InputError(
          `the enum '${name}' has no members: give them in a data file or with -D`,
          declaration.span,
        );
      for (const part of operandsOf(value, "++")) {
        for (const member of part.kind === "set" ? part.elements : [part]) {
          if (member.kind === "identifier" && member !== part) this.claim(member.name, member.span);
          else if (member.kind !== "call" || ANONYMOUS_ENUMS.has(member.name)) continue;
          this.members.set(member.name, name);
        }
      }
    }
  }
}

export function link(parsed: readonly ParsedFile[], json: readonly SourceFile[], library: Library): Program {
  const linker = new Linker(library);
  const { declarations, enums, members, types, functions, settings } = linker;
  const written = parsed.flatMap((file) => file.items);
  for (const item of written) linker.declare(item);
  const setting = (name: string): Declaration | undefined =>
    /^mzn_/.test(name) ? library.declaration(name) : undefined;
  const typeOf = (name: string): TypeInst | "enum" | undefined =>
    enums.has(name) ? "enum" : (declarations.get(name)?.declaration ?? setting(name))?.type;
  const items = written.concat(
    json.flatMap((file) => jsonAssignments(file, { typeOf, synonym: (name) => types.get(name) })),
  );
  for (const item of items) if (item.kind === "assignment") linker.assign(item);
  linker.declareMembers();
  const overloadsOperators = [...functions.keys()].some(isOperator);
  const { solve } = linker;
  const withoutSets = written.some((item) => item.kind === "include" && item.path === "nosets.mzn");
  return {
    items,
    declarations,
    enums,
    members,
    types,
    functions,
    overloadsOperators,
    settings,
    solve,
    library,
    withoutSets,
  };
}
