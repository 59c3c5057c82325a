/** Seeded slips that may leave a model no solution: a bound tightened, an index shifted, or a datum changed. */
import type { Declaration, Expression, Item } from "../../dist/minizinc/ast.js";
import { textOf } from "../../dist/minizinc/ast.js";
import { boundOf, declarationsOf } from "../../dist/minizinc/inspect/declared.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import { declarationsReached } from "../../dist/minizinc/names.js";
import { nodesOf } from "../../dist/minizinc/walk.js";
import type { Span } from "../../dist/model/errors.js";
import type { Random } from "../../dist/model/random.js";

export interface Slip {
  readonly kind: "bound" | "index" | "datum";
  readonly file: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** The items and declarations that have the slip, or read it. */
  readonly holders: readonly string[];
}

const slip = (kind: Slip["kind"], { file, start, end }: Span, text: string, holders: string[]): Slip => ({
  kind,
  file: file.name,
  start,
  end,
  text,
  holders,
});

function bounds({ model }: Loaded): Slip[] {
  return declarationsOf(model).flatMap((declared) => {
    const [lo, hi] = [boundOf(model, declared, "lower"), boundOf(model, declared, "upper")];
    const { type, name } = declared.declaration;
    const element = type.kind === "array-type" ? type.element : type;
    if (lo === undefined || hi === undefined || hi - lo < 2) return [];
    if (element.kind !== "scalar-type" || element.base.kind !== "domain") return [];
    return slip("bound", element.base.domain.span, `(${lo})..(${lo + Math.floor((hi - lo) / 3)})`, [name]);
  });
}

function indices({ model, program }: Loaded, random: Random): Slip[] {
  return program.origins.flatMap((origin, item) => {
    const nodes =
      origin.kind === "constraint" && model.items[item].instances.length > 0
        ? nodesOf(origin.expression).sort((a, b) => a.span.start - b.span.start)
        : [];
    const named = nodes
      .flatMap((node) => (node.kind === "access" ? node.indices : []))
      .filter(({ kind }) => kind === "identifier");
    const { span } = named.length > 0 ? random.pick(named) : { span: undefined };
    return span ? slip("index", span, `${textOf(span)} ${random.pick(["+", "-"])} 1`, [model.items[item].name]) : [];
  });
}

function data({ model, program }: Loaded, random: Random): Slip[] {
  const reads = (item: Item, declaration: Declaration): boolean =>
    declarationsReached(program, item).includes(declaration);
  return [...program.declarations.values()].flatMap(({ declaration, value }) => {
    const listed: readonly Expression[] =
      value?.kind === "array"
        ? value.elements
        : value
          ? nodesOf(value)
              .sort((a, b) => a.span.start - b.span.start)
              .flatMap((node) => (node.kind === "array" ? node.elements : node === value ? node : []))
          : [];
    const numbers = listed.filter((node) => node.kind === "int" && node.value > 0);
    const node = numbers.length > 0 ? random.pick(numbers) : undefined;
    if (node?.kind !== "int") return [];
    const holders = [
      ...model.items.filter((_, item) => reads(program.origins[item], declaration)).map(({ name }) => name),
      ...declarationsOf(model).flatMap((other) =>
        reads(other.declaration, declaration) ? other.declaration.name : [],
      ),
    ];
    return slip("datum", node.span, `${random.pick([Math.floor(node.value / 2), 10 * node.value])}`, holders);
  });
}

/** The kinds take turns, from a random one on. */
export function slipsOf(loaded: Loaded, random: Random): Slip[] {
  const given = new Set([loaded.input.model, ...(loaded.input.data ?? [])]);
  const kinds = random
    .shuffled([bounds, indices, data])
    .map((kind) => random.shuffled(kind(loaded, random).filter(({ file }) => given.has(file))));
  return kinds
    .flatMap((slips) => slips.map((one, turn) => ({ one, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ one }) => one);
}
