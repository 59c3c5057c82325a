/**
 * The proof that a change keeps the solutions. It is about the original with the change's constraint as one more item:
 * that item is implied, and so is the one that it replaces. `check` verifies such roles like any others.
 */

import type { Z3 } from "../../host/z3/session.js";
import { textOf } from "../../minizinc/ast.js";
import { assemble } from "../../minizinc/edit/assemble.js";
import { Gatherer } from "../../minizinc/files.js";
import type { Loaded } from "../../minizinc/load.js";
import { loadFrom } from "../../minizinc/load.js";
import { Deadline } from "../../model/deadline.js";
import { InputError } from "../../model/errors.js";
import type { Item, Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { Shapes } from "../../model/shape.js";
import { instancesByCell } from "../../model/violations.js";
import { auditLogic } from "../../proof/audit/logic.js";
import { entailsByEnumeration, statementsOf } from "../../proof/checker/enumeration.js";
import type { ConstraintResult, Findings } from "../../proof/format/format.js";
import { FORMAT_VERSION } from "../../proof/format/format.js";
import type { RoleEvidence } from "../../proof/format/logic.js";
import type { Obligation } from "../../proof/format/obligations.js";
import { plainOf } from "../../prover/findings/minimal.js";
import { budgetAt } from "../../prover/logic/effort.js";
import { isFound, Oracle } from "../../prover/logic/oracle.js";
import type { Change, ChangeKind } from "./change.js";
export interface Evidence {
  readonly loaded: Loaded;
  readonly findings: Findings;
  readonly obligations: readonly Obligation[];
}

const DEEPEST_LEVEL = 4;

function loadWith(original: Loaded, change: Change, states: string, name: string, deadline: Deadline): Loaded {
  const definitions = change.kind === "addition" ? change.appendix.slice(0, -1) : change.appendix;
  const text = assemble(original, {
    edits: [],
    appendix: [...definitions, `constraint :: "${name}" ${states};`],
  });
  const [main, ...rest] = original.files;
  const read = (path: string): Uint8Array | undefined =>
    path === main.path ? Buffer.from(text) : rest.find((file) => file.path === path)?.bytes;
  return loadFrom(new Gatherer({ ...original.input, contents: undefined }, { read }), deadline);
}

/** For each instance of the item, the premises over the same few cells that entail it. */
function enumerated(model: Model, item: number, premises: readonly number[]): number[][] | undefined {
  const [given, over] = [new Set(premises), instancesByCell(model)];
  const scopeOf = (id: number): readonly number[] => Shapes.of(model).instance(id).scope;
  const isWithin = (inner: number, outer: number): boolean =>
    scopeOf(inner).every((cell) => scopeOf(outer).includes(cell));
  const lists: number[][] = [];
  for (const id of model.items[item].instances) {
    const near = [...new Set(scopeOf(id).flatMap((cell) => over[cell]))].filter((other) => given.has(other));
    const choices = [
      near.filter((other) => isWithin(other, id)),
      ...near.filter((other) => isWithin(id, other)).map((other) => [other]),
    ];
    const found = choices.find((choice) => entailsByEnumeration(model, choice, id));
    if (!found) return undefined;
    lists.push(found);
  }
  return lists;
}

/** For each instance of the item, the premises that state what it does. */
function restated(model: Model, item: number, premises: readonly number[]): number[][] | undefined {
  const statements = (id: number): number[] => [...statementsOf(model)(model.instances[id])];
  const authors = new Map(premises.flatMap((id) => statements(id).map((statement) => [statement, id] as const)));
  const lists = model.items[item].instances.map((id) => [
    ...new Set(statements(id).map((one) => authors.get(one) ?? -1)),
  ]);
  return lists.some((list) => list.includes(-1)) ? undefined : lists;
}

async function implied(
  oracle: Oracle,
  item: number,
  from: readonly number[],
  kind: ChangeKind,
): Promise<RoleEvidence | undefined> {
  const { model } = oracle;
  const question = { premises: plainOf(model, from), conclusion: model.items[item].instances };
  const lists = (kind === "table" ? enumerated : restated)(model, item, question.premises);
  if (lists) return { kind: "implied", item, enumerated: lists, without: [] };
  for (let level = 1; level <= DEEPEST_LEVEL; level++) {
    const answer = await oracle.refute(question, budgetAt(level));
    if (answer)
      return isFound(answer) ? undefined : { kind: "implied", item, implication: answer.implication, without: [] };
  }
  return undefined;
}

/** Nothing, if the change is not proved. Throws `Timeout`. */
export async function evidenceFor(
  original: Loaded,
  change: Change,
  prefix: string,
  z3: Z3,
): Promise<Evidence | undefined> {
  const name = `${prefix}change`;
  const { states, replaces } = change.justification.by === "proof" ? change.justification : {};
  if (states === undefined) return undefined;
  let loaded: Loaded;
  try {
    loaded = loadWith(original, change, states, name, Deadline.inForce);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const { model } = loaded;
  const added = itemNamed(model, name) as number;
  // Copying an included file in moves its items, so they are known again by their text.
  const again = (item: number): number => {
    const text = ({ kind, span }: Item): string => `${kind} ${textOf(span)}`;
    return model.items.findIndex((other) => text(other) === text(original.model.items[item]));
  };
  const claims: [item: number, from: number[]][] = [[added, [...new Set(change.needs.map(again))]]];
  if (replaces) claims.unshift([again(change.items[0]), [added]]);
  if (claims.flat(2).some((item) => item < 0 || model.items[item].unsupported)) return undefined;

  const oracle = new Oracle(model, z3);
  const [constraints, roles]: [ConstraintResult[], RoleEvidence[]] = [[], []];
  for (const [item, from] of claims) {
    const evidence = await implied(oracle, item, from, change.kind);
    if (evidence?.kind !== "implied") return undefined;
    const { name: own, span, instances } = model.items[item];
    const needs = from
      .filter((other) => model.items[other].kind === "constraint")
      .map((other) => model.items[other].name);
    const { lemmas = [] } = evidence.implication ?? {};
    roles.push(evidence);
    constraints.push({
      name: own,
      line: span.line,
      verdict: "unknown",
      reason: "only its role was asked for",
      remove: false,
      instances: { total: instances.length, redundant: 0, notRedundant: 0, unknown: instances.length },
      logic: {
        role: "implied",
        needs,
        ...(needs.length > 0 && { perhapsNeedless: needs }),
        ...(lemmas.length > 0 && { lemmas }),
      },
    });
  }
  const findings: Findings = {
    formatVersion: FORMAT_VERSION,
    solver: "ideal",
    satisfiable: null,
    findings: [],
    constraints,
    plan: [],
    grounding: { cells: model.cells.length, instances: model.items.map(({ instances }) => instances.length) },
    proofs: [],
    ruleSets: [],
    boxes: [],
    obligations: [],
    hints: { complete: true, shapes: [] },
    logic: { roles, findings: [] },
  };
  const { obligations } = auditLogic(model, findings);
  findings.obligations = obligations.map(({ text: _, ...record }) => record);
  return { loaded, findings, obligations };
}
