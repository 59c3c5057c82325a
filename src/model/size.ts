/** The size of an expression, by which budgets and methods are chosen. */
import type { Args, Expr } from "./expr.js";
import { fold, isSmall } from "./expr.js";
import { memoized } from "./memo.js";

const ownNodes = (node: Expr): number =>
  node.args.length * (node.op === "global" && node.global.name === "table" ? node.global.rows.length : 1);

const nodesOfLarge = memoized((expr: Expr): number => {
  let count = 0;
  fold<void>(expr, (node) => {
    count += ownNodes(node);
  });
  return count;
});

const nodesOfSmall = (node: Expr): number =>
  (node.args as Args).reduce((count, arg) => count + nodesOfSmall(arg), ownNodes(node));

/** What it costs to read the instance once. */
export const nodesIn = ({ expr }: { readonly expr: Expr }): number =>
  (isSmall(expr) ? nodesOfSmall : nodesOfLarge)(expr);
