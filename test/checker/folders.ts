/** Small proof folders that between them have every field of the stored format. */

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { ask } from "../../src/api/asked.js";
import { certify, folderFiles } from "../../src/api/prove.js";
import { loadModel } from "../../src/minizinc/load.js";
import { findingOf } from "../../src/proof/findings/table.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { SYMMETRY_SAMPLES } from "../symmetry/samples.js";
import { z3 } from "./support.js";

const example = (name) => readFileSync(`examples/${name}.mzn`, "utf8");

const CLASH = `var 0..3: a; constraint :: "low" a < 1; constraint :: "high" a > 2;`;

const SAMPLES = {
  ...SYMMETRY_SAMPLES,
  channels: { text: example("all-interval"), definitions: ["n=4"] },
  // Each of two copies of a nogood claims one of its rules.
  unclaimed: {
    text: `include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
      constraint inverse(x, y); constraint x[1] != x[2];`,
    edit: ({ ruleSets: [rules] }) => {
      rules.unclaimed = [
        [0, 0],
        [rules.nogoods.push(rules.nogoods[0]) - 1, 1],
      ];
    },
  },
  restrictive: { text: example("example-18-restrictive") },
  plan: {
    text: `include "alldifferent.mzn"; include "part.mzn"; int: k;
      var 0..2: a; var 0..2: b; var 0..2: c; var bool: p; var bool: q; var 0..999: x; var 0..999: y; var 0..999: z;
      constraint :: "distinct" alldifferent([a, b, c]);
      constraint :: "pairs" a != b /\\ b != c /\\ a != c;
      constraint :: "one" p -> a = k;
      constraint :: "twin" p -> a = k;
      constraint :: "link" q <-> c = 1;
      constraint :: "across" q -> b != 1;
      constraint :: "sum" x + y = z /\\ x <= y /\\ x <= y;`,
    data: "k = 1;",
    part: 'constraint :: "included" x != 7;',
  },
  wide: {
    text: `array[1..30] of var 0..1: w; var 0..3: a;
      constraint :: "all" forall(i in 1..30)(w[i] = 1 \\/ i = 30);
      array[1..31] of var bool: b;
      constraint :: "some" exists(b[1..30]);
      constraint :: "more" exists(b[2..31]);
      constraint :: "few" a < 3;
      constraint :: "fewer" a != 1;`,
  },
  parts: {
    text: `include "cumulative.mzn"; array[1..8] of var 0..5: s;
      constraint cumulative(s, [1 | i in 1..8], [2, 2, 1, 1, 1, 1, 1, 1], 3); constraint s[1] != s[2];`,
  },
  lookup: {
    text: `var 1..20: i; array[1..20] of var bool: b; constraint forall(k in 1..20)(i = k -> b[k]); constraint b[i];`,
  },
  circuits: {
    text: `include "circuit.mzn"; array[1..3] of var 1..3: f; array[1..3] of var 1..3: g; constraint circuit(f);
      constraint forall(i in 1..3)(f[g[i]] = i /\\ g[f[i]] = i); constraint circuit(g);`,
  },
  unknown: {
    text: `var 0..3: a; var 0.0..1.0: f; constraint :: "c" a < 2; constraint :: "float" int2float(a) <= f;`,
  },
  unsatisfiable: { text: CLASH },
  undefined: { text: `array[1..2] of var 0..1: a; constraint a[3] = 1;` },
  bounded: { text: `var 1..3: a; var 0..3: b; constraint a = b; constraint b < 1 \\/ (a > 3 /\\ b = 2);` },
  spared: { text: `var 0..3: a; var 0..3: b; constraint (a > 2 /\\ b = 1) \\/ a = 2; constraint a < 2;` },
  branch: { text: `array[1..2] of var 0..1: a; var bool: p; constraint if p then a[1] != a[0] else true endif;` },
  endless: { text: `var int: a; var 0..3: b; constraint a <= b; solve minimize a;` },
  wrappers: {
    text: `var 0..3: a; var 0..3: b; constraint a != b;
      constraint symmetry_breaking_constraint(a < b); constraint redundant_constraint(a < 3); solve minimize a;`,
  },
  loses: {
    text: `var 0..3: a; var 0..3: b; constraint a != b; constraint symmetry_breaking_constraint(a < b); solve minimize b;`,
  },
  unverified: {
    text: `var 0..3: a; var 0.0..1.0: f; constraint f >= int2float(a); constraint symmetry_breaking_constraint(a < 2);`,
  },
  counting: {
    text: example("implied/bins")
      .replace("1..8", "1..3")
      .replace("1..8", "1..3")
      .replace("1..8", "1..3")
      .replace("div 6", "div 2"),
    definitions: ["n=4"],
  },
  locals: {
    text: `var 0..5: a; var 0..5: b; constraint let { var 0..2: k } in a = 2 * k; constraint a = b \\/ a = 4 - b;
      constraint b != 5; constraint let { var 0..2: k } in b = 2 * k; constraint let { var 0..1: k } in a + b > 2 * k;`,
  },
  remedy: {
    text: `include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
      constraint inverse(x, y); constraint x[1] = 2 <-> y[2] = 1 \\/ y[2] > 3;`,
    solver: "gecode",
  },
  // No Gecode is at hand to replay it, so check lists it as unverified.
  observed: {
    text: `var 0..3: a; var 0.0..1.0: f; constraint a < 3 \\/ f > 2.0;`,
    solver: "gecode",
    edit: ({ constraints: [result] }) =>
      Object.assign(result, {
        verdict: "not-redundant",
        reason: undefined,
        observed: {
          domain: { a: [2, 3] },
          pruned: { cell: 0, value: 3, variable: "a", atom: "a ≠ 3" },
          solution: { a: 2 },
        },
      }),
  },
  tabled: {
    text: `var 0..3: a; var 0..3: b; constraint a < b; constraint a != b;`,
    edit: ({ logic }) => Object.assign(logic.roles[1], { enumerated: [[0]] }),
  },
  doubted: {
    text: `var int: a; constraint a >= 0 /\\ a <= 3; constraint a <= 9;`,
  },
  asked: {
    text: `var 0..3: a; var 0..3: b; constraint a < b;`,
    claims: ["a < 3", "b > 1", "let { var 0..1: k } in b = 2 * k", "a * 0.5 < 1.5"],
    expected: "a = 1;",
  },
  rejected: { text: `var 0..3: a; var 0..3: b; constraint a < b;`, expected: "a = 2; b = 1;" },
  disputed: {
    text: `var 0..3: a; constraint :: "low" a < 3; constraint :: "odd" a mod 2 = 1;`,
    disputed: { odd: "MiniZinc reads it otherwise" },
    expected: "a = 1;",
  },
  // These two are what a time-out leaves of the sample `unsatisfiable`.
  unconfirmed: {
    text: CLASH,
    edit(certificate) {
      const { clash, logic } = certificate;
      Object.assign(certificate, { satisfiable: null, unconfirmedClash: clash, clash: undefined, repairs: undefined });
      [certificate.findings, logic.findings] = [[], []];
    },
  },
  stopped: {
    text: CLASH,
    edit({ findings, logic }, model) {
      logic.findings[0].causes.stoppedEarly = true;
      findings[0] = findingOf(model, logic.findings[0]);
    },
  },
  sizes: {
    text: `int: n; array[1..n] of var 1..n: x;
      constraint :: "less" forall(i in 1..n-1)(x[i] <= x[i+1]);
      constraint :: "copy" forall(i in 1..n-1)(x[i] <= x[i+1] + 1);
      constraint :: "small" x[1] <= 3;`,
    definitions: ["n=3"],
    allSizes: true,
  },
};

/** Writes them into the workspace, and gives their paths by name. */
export async function sampleFolders(workspace) {
  const folders = {};
  for (const [name, sample] of Object.entries(SAMPLES)) {
    const { text, data, part, definitions, disputed, claims, expected, allSizes, solver, edit } = sample;
    const file = (path, content) =>
      workspace.write(`${name}-input/${path}`, content) ?? workspace.path(`${name}-input/${path}`);
    if (part) file("library/part.mzn", part);
    const loaded = await loadModel({
      model: file("model.mzn", text),
      data: data ? [file("data.dzn", data)] : [],
      includePaths: part ? [workspace.path(`${name}-input/library`)] : [],
      definitions,
      disputed,
    });
    folders[name] = workspace.path(name);
    const verdicts = await certify(loaded, { z3, allSizes, solver, roles: name === "doubted" ? 1 : 10 });
    const withAnswers = expected && (await ask(loaded, { z3, claims, expect: file("expected.dzn", expected) }));
    const certified = withAnswers ? withAnswers(verdicts) : verdicts;
    const files = folderFiles(loaded, certified);
    edit?.(certified.certificate, loaded.model);
    writeFolder(folders[name], files);
  }
  return folders;
}

export const storedIn = (folder) => JSON.parse(readFileSync(`${folder}/certificate.json`, "utf8"));
export const store = (folder, json) => writeFileSync(`${folder}/certificate.json`, JSON.stringify(json));

/** A copy with all that `check` needs. */
export function copy(folder, to) {
  for (const path of ["certificate.json", "source"]) cpSync(`${folder}/${path}`, `${to}/${path}`, { recursive: true });
  return to;
}
