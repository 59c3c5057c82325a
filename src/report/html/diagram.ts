/** What supports what: the two viewpoints side by side, the channels between them, and an arrow for each need. */

import { arrayOf } from "../../model/atom.js";
import { cellsOf } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import type { Certificate, ConstraintResult } from "../../proof/format/format.js";
import { counted, shortened } from "../document.js";
import { itemOf } from "../section.js";
import type { Markup } from "./markup.js";
import { escaped } from "./markup.js";

const MOST_NODES = 36;
const MOST_CHARACTERS = 22;
const SAMPLED_INSTANCES = 32;
const NODE = { width: 176, height: 40, pitch: 54 };
const TOP = 40;
const WIDTH = 900;
/** The left edge of each column. The margins beyond them hold the arrows within one viewpoint. */
const LEFT = { first: 80, channel: 362, second: 644 };
const CAPTION = `An arrow leads from a constraint to one whose proof needs it.
A dashed arrow is a proof by the channel alone.`;

type Column = keyof typeof LEFT;
type Sides = Map<string, "first" | "second">;

interface Node {
  readonly result: ConstraintResult;
  readonly column: Column;
  readonly y: number;
}

/** The arrays that an item constrains. A sample is enough, as it decides only where the item is drawn. */
function arraysOf(model: Model, result: ConstraintResult): string[] {
  const { instances } = model.items[itemOf(model, result)];
  const stride = Math.ceil(instances.length / SAMPLED_INSTANCES);
  const cells = instances.filter((_, i) => i % stride === 0).flatMap((id) => cellsOf(model.instances[id].expr));
  return [...new Set(cells.map((cell) => arrayOf(model, cell)))];
}

/** Turns each channel so that arrays which are constrained together lie on the same side. */
function sidesOf({ constraints }: Certificate, scopes: readonly (readonly string[])[]): Sides {
  const sides: Sides = new Map();
  const near = (array: string, side: "first" | "second"): number =>
    scopes.filter((scope) => scope.includes(array) && scope.some((other) => sides.get(other) === side)).length;
  for (const { from, to } of constraints.flatMap(({ channel = [] }) => channel)) {
    const turned = near(from, "second") + near(to, "first") > near(from, "first") + near(to, "second");
    if (!sides.has(from)) sides.set(from, turned ? "second" : "first");
    if (!sides.has(to)) sides.set(to, sides.get(from) === "first" ? "second" : "first");
  }
  return sides;
}

/** For each result, the items that it or its conjuncts need. A conjunct is drawn as its item. */
function supportsOf({ constraints }: Certificate): Map<ConstraintResult, ConstraintResult[]> {
  const named = new Map(
    constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])].map(({ name }) => [name, result])),
  );
  return new Map(
    constraints.map((result) => {
      const parts = result.verdict === "redundant" ? [result] : (result.conjuncts ?? []);
      const needed = new Set(parts.flatMap((part) => part.needs ?? []).flatMap((name) => named.get(name) ?? []));
      return [result, [...needed].filter((other) => other !== result)];
    }),
  );
}

const fitted = (text: string, most: number): string => escaped(shortened(text, most));

function box(markup: Markup, { result, column, y }: Node): string {
  const { name, verdict, by = [], channel = [], remove } = result;
  const linked = channel.map(({ from, to }) => `${from} ⇔ ${to}`);
  const detail = [...by, ...linked].join(", ") || verdict;
  const x = LEFT[column];
  return `<a${markup.href(name)} class="node ${escaped(verdict)}${remove ? " removed" : ""}">
<title>${escaped(`${name}: ${verdict}`)}</title><rect x="${x}" y="${y}" width="${NODE.width}" height="${NODE.height}" rx="5"/>
<text x="${x + 12}" y="${y + 17}">${fitted(name, MOST_CHARACTERS - 4)}</text>
<text x="${x + 12}" y="${y + 32}" class="detail">${fitted(detail, MOST_CHARACTERS + 2)}</text></a>`;
}

/** Arrows leave a box above its middle and arrive below it, so that two which oppose each other stay apart. */
function arrow(from: Node, to: Node): string {
  const [y1, y2] = [from.y + NODE.height / 2 - 6, to.y + NODE.height / 2 + 6];
  const rightwards = from.column === to.column ? from.column !== "first" : LEFT[from.column] < LEFT[to.column];
  const x1 = LEFT[from.column] + (rightwards ? NODE.width : 0);
  const x2 = from.column === to.column ? x1 : LEFT[to.column] + (rightwards ? 0 : NODE.width);
  const bulge = (rightwards ? 1 : -1) * Math.min(96, 28 + Math.round(Math.abs(y2 - y1) / 5));
  const bend = from.column === to.column ? x1 + bulge : (x1 + x2) / 2;
  const dashed = from.column === "channel" ? ' class="alone"' : "";
  return `<path${dashed} d="M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${x2} ${y2}" marker-end="url(#head)"/>`;
}

function layOut(
  model: Model,
  certificate: Certificate,
  drawn: readonly ConstraintResult[],
): { nodes: Node[]; sides: Sides } {
  const scopes = drawn.map((result) => (result.verdict === "channel" ? [] : arraysOf(model, result)));
  const sides = sidesOf(certificate, scopes);
  const channels = drawn.filter(({ verdict }) => verdict === "channel").length;
  // The viewpoints start below the channels, so that no arrow passes behind a channel's box.
  const rows = { first: channels, channel: 0, second: channels };
  const nodes = drawn.map((result, i): Node => {
    const on = (side: Column): boolean => scopes[i].some((array) => sides.get(array) === side);
    const column = result.verdict === "channel" ? "channel" : on("second") && !on("first") ? "second" : "first";
    return { result, column, y: TOP + NODE.pitch * rows[column]++ };
  });
  return { nodes, sides };
}

function headings(sides: Sides, height: number): string {
  if (sides.size === 0) return "";
  const label = (column: Column, text: string): string =>
    `<text class="side" x="${LEFT[column] + NODE.width / 2}" y="24">${fitted(text, 30)}</text>`;
  const viewpoint = (side: Column): string =>
    label(side, `on ${[...sides.keys()].filter((array) => sides.get(array) === side).join(", ")}`);
  const band = `<rect class="band" x="${LEFT.channel - 16}" y="0" width="${NODE.width + 32}" height="${height}" rx="8"/>`;
  return band + viewpoint("first") + label("channel", "channel") + viewpoint("second");
}

/** Nothing, where no proof needs another item. */
export function diagram(markup: Markup, model: Model, certificate: Certificate): string | undefined {
  const { constraints } = certificate;
  const supports = supportsOf(certificate);
  const involved = new Set([...supports].flatMap(([result, needed]) => (needed.length > 0 ? [result, ...needed] : [])));
  if (involved.size === 0) return undefined;
  const chosen = new Set([...involved].slice(0, MOST_NODES));
  const drawn = constraints.length > MOST_NODES / 2 ? constraints.filter((result) => chosen.has(result)) : constraints;
  const { nodes, sides } = layOut(model, certificate, drawn);
  const arrows = nodes.flatMap((to) => {
    const needed = supports.get(to.result) ?? [];
    const plain = needed.filter(({ verdict }) => verdict !== "channel");
    return nodes
      .filter(({ result }) => (plain.length > 0 ? plain : needed).includes(result))
      .map((from) => arrow(from, to));
  });
  const height = Math.max(...nodes.map(({ y }) => y)) + NODE.pitch;
  const omitted = constraints.length - drawn.length;
  const head = `<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><polygon points="0,0 8,4 0,8"/></marker>`;
  return `<figure><svg viewBox="0 0 ${WIDTH} ${height}" role="group" aria-label="What supports what">${head}
${headings(sides, height)}${arrows.join("\n")}${nodes.map((node) => box(markup, node)).join("\n")}</svg>
<figcaption>${CAPTION} A name that is struck out is in the removal plan.${omitted > 0 ? ` Not drawn: ${counted(omitted, "constraint")}.` : ""}</figcaption></figure>`;
}
