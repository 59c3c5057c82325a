/** Roles, findings and satisfiability: the checker's part, then that sets are minimal and findings are what they say. */

import { isDeepStrictEqual } from "node:util";
import { groundOf } from "../../minizinc/profile/running.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { violatedBy } from "../../model/violations.js";
import { checkSolution, checkViolated, checkWholeSolution } from "../checker/assignment.js";
import { reject, within } from "../checker/rejection.js";
import { among, checkRoles } from "../checker/roles.js";
import { isPlainIn } from "../findings/kind.js";
import { findingOf, isNote, kindOf } from "../findings/table.js";
import { repairsIn } from "../findings/unsatisfiable.js";
import type { ConstraintResult, Findings } from "../format/format.js";
import { implicationQuery } from "../format/implication.js";
import type { Logic, RoleEvidence, Without } from "../format/logic.js";
import { fileStem } from "../format/names.js";
import type { Obligation, Query } from "../format/obligations.js";
import { disturbingItem } from "../format/witness.js";
import { OpenPoints, UNPROVED_EFFORT } from "./open.js";
import { auditSymmetry } from "./symmetry.js";

class LogicAudit {
  readonly queries: [item: number | undefined, queries: Query[]][];

  constructor(
    private readonly model: Model,
    private readonly certificate: Findings,
    private readonly open: OpenPoints,
  ) {
    this.queries = checkRoles(model, certificate);
  }

  /** The members for which nothing shows that the set needs them. */
  private unshown(members: readonly number[], without: readonly Without[], about: number): number[] {
    const { model } = this;
    for (const { item, solution, violated = -1 } of without) {
      if (!members.includes(item)) reject(`item ${item} is no member of the set`);
      const rest = members.filter((other) => other !== item);
      const valuation = checkSolution(model, solution, among(model, rest));
      if (model.instances[violated]?.item !== about) reject("it names an instance of another item");
      this.queries.push([about, checkViolated(model, valuation, violated)]);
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
      this.open.doubt("logic.reason", name);
    }
    if (!isDeepStrictEqual(said, logic)) reject("it says more, or less, than its evidence shows");
  }

  private findings(list: "findings" | "notes"): void {
    const { model, certificate } = this;
    const [told = [], shown = []] = [certificate[list], certificate.logic?.[list]];
    if (told.length !== shown.length) reject(`the ${list} are not those of the evidence`);
    for (const [i, evidence] of shown.entries()) {
      within(`${list.slice(0, -1)} ${i + 1}`, () => {
        if (isNote(evidence) !== (list === "notes")) reject(`it does not belong among the ${list}`);
        this.queries.push([undefined, kindOf(evidence).audit(model, evidence, this.open)]);
        if (!isDeepStrictEqual(told[i], findingOf(model, evidence))) reject("its words are not those of its evidence");
      });
    }
  }

  /** A finding that the model or a role shows by itself may not be left out. */
  private omissions(): void {
    const { model } = this;
    const { logic, findings = [], constraints, unverifiedWrappers = [] } = this.certificate;
    const terms = logic?.findings.map((evidence) => evidence.kind === "undefined" && evidence.term);
    for (const [term, { falsifies, cause }] of model.undefinedTerms?.entries() ?? [])
      if (falsifies && !terms?.includes(term)) reject(`a finding is missing: a constraint is false, since ${cause}`);
    for (const role of logic?.roles ?? []) {
      if (role.kind !== "essential" || model.instances[role.violated]?.wrapper !== "implied") continue;
      const { name } = model.items[role.item];
      const isTold = findings.some(({ kind, constraints: [first] }) => kind === "not-implied" && first === name);
      if (isTold || unverifiedWrappers.includes(name) || disturbingItem(model, { item: -1 })) continue;
      const stated = { ...role.locals, ...constraints.find((result) => result.name === name)?.logic?.solution };
      const valuation = checkSolution(model, stated, () => false);
      if ([...violatedBy(model, valuation)].every((id) => model.instances[id].wrapper))
        reject(`a finding is missing: ${name} is marked as redundant, and its role shows that it removes a solution`);
    }
  }

  private satisfiability(): void {
    const { model } = this;
    const { logic, satisfiable, clash, unconfirmedClash, findings = [], plan } = this.certificate;
    const none = findings.find(({ kind }) => kind === "unsatisfiable");
    if ((satisfiable === false) !== !!none || !isDeepStrictEqual(clash, none?.constraints))
      reject('"satisfiable" and "clash" do not agree with the findings');
    if (!isDeepStrictEqual(this.certificate.repairs, repairsIn(model, logic?.findings ?? [])))
      reject("the repairs are not those of the evidence");
    if (none && logic?.solution) reject("it says that the model has no solution, and shows one");
    if ((none || unconfirmedClash) && plan.length > 0) reject("it plans a deletion in a model without a solution");
    if (unconfirmedClash && satisfiable !== null) reject('"satisfiable" does not agree with "unconfirmedClash"');
    if (unconfirmedClash) this.open.doubt("unconfirmedClash");
    if (!logic?.solution && !satisfiable) return;
    const solution = logic?.solution ?? reject("satisfiable: it has no solution to show");
    const valuation = within("satisfiable", () => checkWholeSolution(model, solution, isPlainIn(model)));
    if (violatedBy(model, valuation).size === 0) return;
    // An older folder has a solution of the plain items alone. One that says so in a finding claims no more.
    const losesAll = logic?.findings.some(
      (evidence) => evidence.kind === "symmetry-breaking-loses" && evidence.clash.asGoodAs === undefined,
    );
    if (losesAll) return void this.open.doubt("satisfiable");
    const { text } = implicationQuery(model, { premises: sets.of(model.instances.keys()), lemmas: [] });
    const otherwise =
      "satisfiable: it says that the model has a solution, and with its wrapped constraints it has none";
    const query = text.replace(":status unsat", ":status sat");
    this.open.ask({ field: "satisfiable", text: query, expected: "sat", otherwise, effort: UNPROVED_EFFORT });
  }

  run(): void {
    const { model, certificate } = this;
    const roles = new Map(certificate.logic?.roles.map((entry) => [model.items[entry.item]?.name, entry]));
    for (const result of certificate.constraints)
      within(`${result.name}: its role`, () => this.role(result, roles.get(result.name)));
    this.findings("findings");
    this.findings("notes");
    this.satisfiability();
    this.queries.push([undefined, auditSymmetry(model, certificate)]);
    // A folder of format 1 or of `tune` says nothing of findings.
    if (certificate.satisfiable !== undefined) this.omissions();
    if (certificate.logic && model.instances.some(({ droppable }) => droppable)) this.open.doubt("unverifiedWrappers");
  }
}

/** Throws `Rejection`. The obligations have yet to be discharged. `prove` gets its own from here too. */
export function auditLogic(
  profiled: Model,
  certificate: Findings,
  open = new OpenPoints(),
): { obligations: Obligation[] } {
  const model = groundOf(profiled);
  const audit = new LogicAudit(model, certificate, open);
  audit.run();
  const obligations = [...groupBy(audit.queries, ([item]) => item)].flatMap(([item, lists]) => {
    const subject = item === undefined ? "findings" : model.items[item].name;
    const stem = `obligations/${fileStem((item ?? -1) + 1, subject)}`;
    return lists
      .flatMap(([, queries]) => queries)
      .map((query, i) => ({ file: `${stem}-${query.kind}-${i + 1}.smt2`, subject, ...query }));
  });
  return { obligations };
}
