/** Roles, findings and satisfiability: the checker's part, then that sets are minimal and findings are what they say. */

import { isDeepStrictEqual } from "node:util";
import { groundOf } from "../../minizinc/profile/running.js";
import { evaluate } from "../../model/evaluate.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { checkSolution, checkViolated } from "../checker/assignment.js";
import { reject, within } from "../checker/rejection.js";
import { among, checkImplication, checkRoles } from "../checker/roles.js";
import { findingOf, ownersOf } from "../format/findings.js";
import type { ConstraintResult, Findings } from "../format/format.js";
import type { Assignment, FindingEvidence, Logic, RoleEvidence, Without } from "../format/logic.js";
import { fileStem } from "../format/names.js";
import type { Obligation, Query } from "../format/obligations.js";
import { disturbingItem } from "../format/witness.js";

class LogicAudit {
  readonly queries: [item: number | undefined, queries: Query[]][];
  readonly doubts: { field: string; name?: string }[] = [];
  private readonly isPlain = (id: number): boolean => !this.model.instances[id].droppable;
  private readonly mayBreak = (id: number): boolean => this.model.instances[id].wrapper !== "implied";

  constructor(
    private readonly model: Model,
    private readonly certificate: Findings,
  ) {
    this.queries = checkRoles(model, certificate);
  }

  private solution(solution: Assignment, isGiven: (id: number) => boolean): number[] {
    const unread = disturbingItem(this.model, { item: -1 });
    if (unread) reject(`${unread.name} is not understood, and may reject the solution`);
    return checkSolution(this.model, solution, isGiven);
  }

  /** The members for which nothing shows that the set needs them. */
  private unshown(members: readonly number[], without: readonly Without[], about?: number): number[] {
    const { model } = this;
    for (const { item, solution, violated = -1 } of without) {
      if (!members.includes(item)) reject(`item ${item} is no member of the set`);
      const rest = members.filter((other) => other !== item);
      const valuation = checkSolution(model, solution, among(model, rest));
      if (model.instances[violated]?.item !== about) reject("it names an instance of another item");
      if (about !== undefined) this.queries.push([about, checkViolated(model, valuation, violated)]);
    }
    return members.filter((member) => !without.some(({ item }) => item === member));
  }

  private role({ name, logic }: ConstraintResult, evidence: RoleEvidence | undefined): void {
    const { model } = this;
    const said: Logic = { role: logic?.role ?? "unknown" };
    if (evidence && evidence.kind !== said.role) reject(`its evidence is for the role ${evidence.kind}`);
    if (!logic) return;
    if (evidence?.kind === "implied") {
      const needs = (logic.needs ?? []).map((need) => itemNamed(model, need) as number);
      const open = this.unshown(needs, evidence.without, evidence.item).map((item) => model.items[item].name);
      const { lemmas = [] } = evidence.implication ?? {};
      Object.assign(
        said,
        { needs: logic.needs },
        open.length > 0 && { perhapsNeedless: open },
        lemmas.length > 0 && { lemmas },
      );
    } else if (evidence) said.solution = logic.solution;
    else {
      said.reason = logic.reason;
      this.doubts.push({ field: "logic.reason", name });
    }
    if (!isDeepStrictEqual(said, logic)) reject("it says more, or less, than its evidence shows");
  }

  private finding(evidence: FindingEvidence): Query[] {
    const { model, isPlain, mayBreak } = this;
    const objectiveAt = (valuation: number[]): number =>
      evaluate(model.goal.objective ?? reject("the model has no objective"), valuation);
    switch (evidence.kind) {
      case "undefined":
        return model.undefinedTerms?.[evidence.term]?.falsifies ? [] : reject("no such term falsifies a constraint");
      case "unsatisfiable": {
        const query = checkImplication(model, evidence.clash, isPlain);
        if (evidence.clash.asGoodAs !== undefined) reject("it may not bound the objective");
        const open = this.unshown(ownersOf(model, sets.values(evidence.clash.premises)), evidence.without);
        for (const item of open) this.doubts.push({ field: "clash", name: model.items[item].name });
        if (!evidence.proved) this.doubts.push({ field: "satisfiable" });
        return evidence.proved ? [query] : [];
      }
      case "symmetry-breaking-loses": {
        const { clash, solution } = evidence;
        const valuation = this.solution(solution, isPlain);
        if (clash.asGoodAs !== undefined && clash.asGoodAs !== objectiveAt(valuation)) reject("its objective differs");
        return [checkImplication(model, clash, mayBreak)];
      }
      case "not-implied": {
        const { violated, solution, givenSymmetry, optimum } = evidence;
        const { item, wrapper } = model.instances[violated] ?? {};
        if (wrapper !== "implied") reject("it is not about a wrapped instance");
        const wrapped = model.items[item].instances.filter((id) => !mayBreak(id));
        const queries = checkViolated(model, this.solution(solution, isPlain), violated);
        if (givenSymmetry) queries.push(checkImplication(model, givenSymmetry, mayBreak, wrapped));
        if (!optimum) return queries;
        const best = objectiveAt(this.solution(optimum.solution, (id) => isPlain(id) || wrapped.includes(id)));
        if (optimum.proof.asGoodAs !== best + (model.goal.kind === "minimize" ? -1 : 1))
          reject("it bounds something else");
        return [...queries, checkImplication(model, optimum.proof, isPlain)];
      }
    }
  }

  run(): void {
    const { model, certificate } = this;
    const { logic, satisfiable, clash, findings = [] } = certificate;
    const roles = new Map(logic?.roles.map((entry) => [model.items[entry.item]?.name, entry]));
    for (const result of certificate.constraints)
      within(`${result.name}: its role`, () => this.role(result, roles.get(result.name)));
    if (findings.length !== (logic?.findings.length ?? 0)) reject("the findings are not those of the evidence");
    for (const [i, evidence] of logic?.findings.entries() ?? []) {
      within(`finding ${i + 1}`, () => {
        this.queries.push([undefined, this.finding(evidence)]);
        if (!isDeepStrictEqual(findings[i], findingOf(model, evidence)))
          reject("its words are not those of its evidence");
      });
    }
    const unsatisfiable = findings.find(({ kind }) => kind === "unsatisfiable");
    if ((satisfiable === false) !== !!unsatisfiable || !isDeepStrictEqual(clash, unsatisfiable?.constraints))
      reject('"satisfiable" and "clash" do not agree with the findings');
    if (logic?.solution || satisfiable)
      within("satisfiable", () => this.solution(logic?.solution ?? reject("it has no solution to show"), this.isPlain));
    if (logic && model.instances.some(({ droppable }) => droppable)) this.doubts.push({ field: "unverifiedWrappers" });
  }
}

/** Throws `Rejection`. The obligations have yet to be discharged. `prove` gets its own from here too. */
export function auditLogic(
  profiled: Model,
  certificate: Findings,
): { obligations: Obligation[]; doubts: { field: string; name?: string }[] } {
  const model = groundOf(profiled);
  const audit = new LogicAudit(model, certificate);
  audit.run();
  const obligations = [...groupBy(audit.queries, ([item]) => item)].flatMap(([item, lists]) => {
    const subject = item === undefined ? "findings" : model.items[item].name;
    const stem = `obligations/${fileStem((item ?? -1) + 1, subject)}`;
    return lists
      .flatMap(([, queries]) => queries)
      .map((query, i) => ({ file: `${stem}-${query.kind}-${i + 1}.smt2`, subject, ...query }));
  });
  return { obligations, doubts: audit.doubts };
}
