/** Why Theorem 17 is not the argument: a countermodel to its entailment or to its condition. It decides no verdict. */

import { showRefuted } from "../../proof/format/channels.js";
import { supportsOf } from "../../proof/format/citation.js";
import { entailmentScript, unrestrictiveScript } from "../../proof/format/entailment.js";
import type { Countermodel, Refutes } from "../../proof/format/format.js";
import type { Prover } from "../prover.js";
import { carry, seenCells } from "../redundant/carry.js";
import { cellsOfSupports, nearestSupports } from "../redundant/theorem17.js";
import type { Trial } from "../trial.js";
import { countermodelOf } from "./restrictive.js";

export interface Explained {
  readonly countermodel: Countermodel;
  readonly about: Refutes;
}

/** A countermodel over more cells and links than this is too long to teach anything. */
const LARGEST = 40;

/** For the target that has the witness, or the first that needs a chain, and the support nearest to it across the channel. */
export async function explainWithCountermodel(prover: Prover, trial: Trial): Promise<Explained | undefined> {
  const { model } = prover;
  const index = trial.witness?.target ?? trial.proved.findIndex((argued) => argued?.argument.kind === "rules");
  const argument = trial.witness ? undefined : trial.proved[index]?.argument;
  if (index < 0 || !(trial.witness || trial.redundant) || argument?.by.includes("Theorem 12")) return undefined;
  const { expr, instance } = trial.targets[index];
  const target = prover.shapes.expr(expr);
  if (target.shape.arity < target.scope.length || target.scope.length > LARGEST) return undefined;

  const across = (id: number): boolean => !prover.shapes.instance(id).scope.some((cell) => target.scope.includes(cell));
  const stepped = argument?.kind === "rules" ? supportsOf(argument).slice(0, 1) : undefined;
  const support = (stepped ?? nearestSupports(prover, trial.others, target, 0)).find(across);
  if (support === undefined) return undefined;
  const supports = [support];
  const cells = cellsOfSupports(prover, supports);
  const { links } = carry(seenCells(target, trial.others.channel), cells, true);
  if (links.length === 0 || links.length + cells.length > LARGEST) return undefined;

  for (const kind of ["entailment", "unrestrictive"] as const) {
    const about = { item: trial.subject.item, kind, support, target: instance, links };
    const argued = { supports, links };
    const query = kind === "entailment" ? entailmentScript(model, target, argued) : unrestrictiveScript(model, argued);
    const countermodel = await countermodelOf(prover, query, showRefuted(model, about));
    if (countermodel !== "unsat") return countermodel === "unknown" ? undefined : { countermodel, about };
  }
  return undefined;
}
