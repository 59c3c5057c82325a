/** Walks over syntax trees. */
import type { Call, Expression, Generator, Identifier, Item, TypeInst } from "./ast.js";

/** The domains, index sets and cardinalities that a type-inst spells out. */
export function expressionsOfType(type: TypeInst): Expression[] {
  if (type.kind === "concat-type") return type.parts.flatMap(expressionsOfType);
  if (type.kind === "array-type")
    return [...type.indices.map((index) => index.type), type.element].flatMap(expressionsOfType);
  const { base, cardinality } = type;
  const inner = base.kind === "domain" ? [base.domain] : "fields" in base ? base.fields.flatMap(expressionsOfType) : [];
  return cardinality ? [cardinality, ...inner] : inner;
}

const indexNames = (type: TypeInst): string[] =>
  type.kind === "array-type" ? [...type.indices.flatMap(({ name }) => name ?? []), ...indexNames(type.element)] : [];

/** An expression, with the local names that are in scope there. */
type Scoped = readonly [node: Expression | undefined, bound: readonly string[]];

const ofType = (type: TypeInst, bound: readonly string[]): Scoped[] =>
  expressionsOfType(type).map((node) => [node, [...bound, ...indexNames(type)]]);

function ofGenerators(
  generators: readonly Generator[],
  bodies: (Expression | undefined)[],
  outer: readonly string[],
): Scoped[] {
  let bound = outer;
  const parts = generators.flatMap(({ names, source, where }): Scoped[] => {
    const before = bound;
    bound = [...bound, ...names];
    return [
      [source, before],
      [where, bound],
    ];
  });
  return [...parts, ...bodies.map((body): Scoped => [body, bound])];
}

/** Annotations are left out, since a solver may know any name in them. */
function childrenOf(node: Expression, outer: readonly string[]): Scoped[] {
  const plain = (children: readonly (Expression | undefined)[]): Scoped[] => children.map((child) => [child, outer]);
  switch (node.kind) {
    case "set":
    case "tuple":
    case "record":
      return plain(node.elements);
    case "array":
      return plain([...node.indices.flat(), ...node.elements.filter(({ kind }) => kind !== "int")]);
    case "comprehension":
      return ofGenerators(node.generators, [node.index, node.body], outer);
    case "access":
      return plain([node.array, ...node.indices]);
    case "field":
      return plain([node.owner]);
    case "if":
      return plain([...node.branches.flatMap(({ condition, result }) => [condition, result]), node.otherwise]);
    case "let": {
      let bound = outer;
      const parts = node.items.flatMap((item) => {
        const scoped = expressionsOf(item, bound);
        if (item.kind === "declaration") bound = [...bound, item.name];
        return scoped;
      });
      return [...parts, [node.body, bound]];
    }
    case "call":
      return plain(node.args);
    case "binary":
      return plain([node.left, node.right]);
    case "unary":
      return plain([node.operand]);
    case "open-range":
      return plain([node.from, node.to]);
    case "annotated":
      return plain([node.expression]);
    default:
      return [];
  }
}

export const subexpressionsOf = (node: Expression): Expression[] =>
  childrenOf(node, []).flatMap(([child]) => child ?? []);

export function nodesOf(root: Expression): Expression[] {
  const nodes = [root];
  for (const node of nodes) for (const child of subexpressionsOf(node)) nodes.push(child);
  return nodes;
}

/** The arrays that a search annotation names. */
function searched(node: Expression): readonly Expression[] {
  if (node.kind === "array") return node.elements.flatMap(searched);
  if (node.kind !== "call" || !/^(seq|int|bool|set)_search$/.test(node.name)) return [];
  return node.name === "seq_search" ? node.args.flatMap(searched) : node.args.slice(0, 1);
}

function expressionsOf(item: Item, bound: readonly string[]): Scoped[] {
  switch (item.kind) {
    case "declaration":
      return [...ofType(item.type, bound), [item.value, bound]];
    case "type":
      return ofType(item.type, bound);
    case "assignment":
    case "enum":
      return [[item.value, bound]];
    case "constraint":
      return [[item.expression, bound]];
    case "solve":
      return [...item.annotations.flatMap(searched), item.objective].map((node) => [node, bound]);
    case "function": {
      const names = item.parameters.map(({ name }) => name);
      return [
        ...item.parameters.flatMap((parameter) => expressionsOf(parameter, names)),
        ...ofType(item.result, names),
        [item.body, names],
      ];
    }
    default:
      return [];
  }
}

/** The calls in an item, and its uses of names that are not local, in source order. Output items have none. */
export function* referencesOf(item: Item): Iterable<Identifier | Call> {
  const pending = expressionsOf(item, []).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, bound] = next;
    if (!node) continue;
    if (node.kind === "call" || (node.kind === "identifier" && !bound.includes(node.name))) yield node;
    for (const child of childrenOf(node, bound).reverse()) pending.push(child);
  }
}

/** The calls in an expression, and its uses of names that it does not bind. */
export const referencesIn = (expression: Expression): (Identifier | Call)[] => [
  ...referencesOf({ kind: "constraint", expression, span: expression.span }),
];

export const namesIn = (expression: Expression): string[] =>
  referencesIn(expression).flatMap(({ kind, name }) => (kind === "identifier" ? name : []));

/** Whether one of the names occurs free in the expression. */
export const mentions = (expression: Expression, names: readonly string[]): boolean =>
  namesIn(expression).some((name) => names.includes(name));
