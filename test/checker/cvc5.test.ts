/** A second solver agrees with Z3 on the examples' saved obligations, which also shows them to be standard SMT-LIB. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readCertificate } from "../../src/proof/format/read.js";

/** One process answers all the scripts, as starting one costs more than most of them. */
function cvc5(scripts: readonly string[]): string[] {
  const input = scripts.join("(reset)\n");
  const { stdout, stderr, error } = spawnSync("cvc5", ["--lang=smt2", "--strict-parsing"], {
    input,
    encoding: "utf8",
    timeout: 150_000,
  });
  if (error) throw error;
  return (stdout + stderr).trim().split("\n");
}

describe.runIf(process.env.PROPRED_EXTERNAL === "1")("cvc5", () => {
  const folders = readdirSync("proofs", { withFileTypes: true }).filter((entry) => entry.isDirectory());

  it.each(folders.map(({ name }) => `proofs/${name}`))("finds every obligation of %s unsatisfiable", (folder) => {
    const files = readCertificate(folder).obligations.map(({ file }) => file);
    expect(readdirSync(`${folder}/obligations`)).toHaveLength(files.length);
    const answers = cvc5(files.map((file) => readFileSync(`${folder}/${file}`, "utf8")));
    expect(files.map((file, k) => `${file}: ${answers[k]}`)).toEqual(files.map((file) => `${file}: unsat`));
  });

  it("tells a false obligation from a true one", () => {
    const script = (bound: number): string =>
      `(set-logic QF_LIA)(declare-const a Int)(assert (< 0 a ${bound}))(check-sat)\n`;
    expect(cvc5([script(1), script(2)])).toEqual(["unsat", "sat"]);
  });
});
