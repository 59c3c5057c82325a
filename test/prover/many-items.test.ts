/** A model with an item for each clause, against unit propagation, which is `dsb` of a clause. */
import { beforeAll, expect, it } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { Random } from "../../src/model/random.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { MOST_SECTIONS } from "../../src/report/selection.js";
import type { Reported } from "../report/support.js";
import { reported } from "../report/support.js";
import { Workspace } from "../support/cli.js";
import { z3 } from "./support.js";

const VARIABLES = 300;
const random = new Random(7);

/** Literals are `±variable`. One of each clause is positive, so that all true is a solution and no root fails. */
const clauses = Array.from({ length: MOST_SECTIONS + 100 }, () => {
  const first = random.below(VARIABLES);
  const size = random.below(30) === 0 ? 1 : 2 + random.below(3);
  const variables = [0, 1 + random.below(3), 4 + random.below(3), 7].map((step) => 1 + ((first + step) % VARIABLES));
  const positive = random.below(size);
  return variables
    .slice(0, size)
    .map((variable, i) => (i === positive || random.below(4) === 0 ? variable : -variable));
});

/** The literals that hold, unless a clause fails. */
function propagated(given, assumed) {
  const holds = new Set(assumed);
  for (let before = -1; before < holds.size; ) {
    before = holds.size;
    for (const clause of given) {
      const possible = clause.filter((literal) => !holds.has(-literal));
      if (possible.length === 0) return undefined;
      if (possible.length === 1) holds.add(possible[0]);
    }
  }
  return holds;
}

const follows = (clause, given) =>
  clause.every((literal) => {
    const premise = clause.flatMap((other) => (other === literal ? [] : [-other]));
    return propagated(given, premise)?.has(literal) ?? true;
  });

const textOf = (clause) =>
  clause.map((literal) => (literal > 0 ? `b[${literal}]` : `not b[${-literal}]`)).join(" \\/ ");
const modelWith = (items) => [`array[1..${VARIABLES}] of var bool: b;`, ...items, "solve satisfy;"].join("\n");

const workspace = new Workspace();
let proof: Reported;
beforeAll(async () => {
  proof = await reported(modelWith(clauses.map((clause) => `constraint ${textOf(clause)};`)));
});

it("gives every clause the verdict of unit propagation", () => {
  const expected = clauses.map((clause, i) =>
    follows(clause, clauses.toSpliced(i, 1)) ? "redundant" : "not-redundant",
  );
  expect(proof.certificate.constraints.map(({ verdict }) => verdict)).toEqual(expected);
  for (const verdict of ["redundant", "not-redundant"])
    expect(expected.filter((found) => found === verdict).length).toBeGreaterThan(100);
});

it("removes all that follows from the kept clauses, and nothing else", () => {
  const removed = proof.certificate.constraints.map(({ remove }) => remove);
  const keptBut = (own) => clauses.filter((_, i) => i !== own && !removed[i]);
  expect(clauses.map((clause, i) => follows(clause, keptBut(i)))).toEqual(removed);
});

it("writes a folder that check accepts, with a witness for each clause that needs one", async () => {
  const folder = workspace.path("proof");
  writeFolder(folder, proof.files);
  const witnesses = proof.certificate.constraints.filter(({ verdict }) => verdict === "not-redundant").length;
  expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true, witnesses, differing: [] });
});

it("lists every verdict, says where the evidence that it leaves out is, and has no dead link", () => {
  const [html, markdown] = [proof.files.get("report.html"), proof.files.get("report.md")];
  for (const report of [html, markdown]) {
    expect(report).toContain(`line ${clauses.length + 1}`);
    expect(report).toContain("The evidence for 100 more constraints is in");
  }
  const sections = new Set([...html.matchAll(/ id=(\w+)/g)].map(([, id]) => id));
  expect([...html.matchAll(/href="#(\w+)"/g)].filter(([, id]) => !sections.has(id))).toEqual([]);
  expect(html.match(/<article /g)).toHaveLength(MOST_SECTIONS);
});

it("judges the clauses alike as the conjuncts of one item, and spells out only so many", async () => {
  const whole = `constraint ${clauses.map((clause) => `(${textOf(clause)})`).join(" /\\\n")};`;
  const { certificate, files } = await reported(modelWith([whole]));
  const verdicts = (results) => results.map(({ verdict }) => verdict);
  expect(verdicts(certificate.constraints[0].conjuncts)).toEqual(verdicts(proof.certificate.constraints));
  expect(files.get("report.md")).toContain("The evidence for 100 more conjuncts is in");
  expect(files.get("report.md").match(/^### .*#\d+/gm)).toHaveLength(MOST_SECTIONS);
});
