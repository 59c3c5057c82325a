/** The meaning of each global, in plain operators. */
import * as build from "./build.js";
import type { Args, Expr, Global } from "./expr.js";
import { fold } from "./expr.js";
import * as sets from "./intset.js";

export function meaning(global: Global, args: Args): Expr {
  const is = (term: Expr, value: number): Expr => build.member(term, sets.single(value));
  switch (global.name) {
    case "alldifferent":
      return build.and(
        args.flatMap((a, i) =>
          args.slice(i + 1).map((b) => build.or([build.ne(a, b), build.member(a, global.except)])),
        ),
      );
    case "table":
      return build.or(global.rows.map((row) => build.and(row.map((value, i) => is(args[i], value)))));
    case "regular": {
      const width = global.next[0]?.length ?? 0;
      const targets = [new Array<number>(width).fill(0), ...global.next].flat().map(build.constant);
      if (targets.length === 0) return build.bool(args.length === 0 && sets.has(global.accepting, global.start));
      const last = args.reduce(
        (state, symbol) => build.element(build.linear([width, 1], [state, symbol], 1 - global.first), targets),
        build.constant(global.start),
      );
      const alphabet = sets.range(global.first, global.first + width - 1);
      const accepted = build.member(last, sets.without(global.accepting, 0));
      return build.and([...args.map((symbol) => build.member(symbol, alphabet)), accepted]);
    }
    case "lex": {
      const half = args.length / 2;
      return args
        .slice(0, half)
        .reduceRight(
          (rest, a, i) => build.or([build.lt(a, args[half + i]), build.and([build.eq(a, args[half + i]), rest])]),
          build.bool(!global.strict),
        );
    }
    case "increasing":
      return build.and(args.slice(1).map((b, i) => (global.strict ? build.lt : build.le)(args[i], b)));
    case "cardinality":
      return build.and(
        global.cover.map((value, i) =>
          build.member(build.sum(args.map((arg) => is(arg, value))), sets.range(global.low[i], global.high[i])),
        ),
      );
  }
}

/** The expression with every global, but those that `keep` accepts, replaced by its meaning. */
export function withoutGlobals(root: Expr, keep: (global: Global) => boolean = () => false): Expr {
  return fold<Expr>(root, (node, args) => {
    if (node.op === "global" && !keep(node.global)) return meaning(node.global, args);
    return build.withArgs(node, args);
  });
}
