/** Neither `optimize` nor `tune` destroys an input, or the work of an earlier run. */
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { changedFile, writeModel } from "../../src/api/output.js";
import { NO_CHANGES } from "../../src/minizinc/edit/assemble.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import { script } from "../measure/support.js";
import { Workspace } from "../support/cli.js";

const MODEL = "var 1..4: x; var 1..4: y; constraint x < y;\n";
const EARLIER = `${MODEL}% propred: an hour's work\n`;
const INPUTS = {
  "p.mpc": "{}",
  flags: "{}",
  "m.mzc.mzn": "% checker",
  "s.msc": "{}",
  "in-proofs/1-table/m.mzn": MODEL,
};
const workspace = new Workspace({ "m.mzn": MODEL, ...INPUTS });
const read = (name) => readFileSync(workspace.path(name), "utf8");

test.each([
  ["optimize", "m.mzn p.mpc -o ./p.mpc"],
  ["tune", "m.mzn p.mpc -o p.mpc"],
  ["tune", "m.mzn --param-file flags -o flags"],
  ["optimize", "m.mzn m.mzc.mzn -o m.mzc.mzn"],
  ["tune", "m.mzn --solver s.msc -o s.msc"],
  ["optimize", "in-proofs/1-table/m.mzn -o in.mzn"],
])("%s %s is refused", (command, args) => {
  const { status, stderr } = workspace.run([command, ...args.split(" ")]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/would (overwrite|replace) the input/)]);
  expect(Object.keys(INPUTS).map(read)).toEqual(Object.values(INPUTS));
});

const loaded = await loadModel({ model: workspace.path("m.mzn") });
const tuned = (...names) => ({
  changes: { edits: [], appendix: ["% propred: a change"] },
  folders: new Map(names.map((name) => [name, new Map([["certificate.json", name]])])),
});

test("a new output takes the proofs of the old one with it, and no other file", () => {
  const [output, proofs] = [workspace.path("a.mzn"), workspace.path("a-proofs")];
  writeModel(loaded, tuned("1-table", "2-global", "original"), output);
  workspace.write("a-proofs/original/notes.txt", "mine");
  writeModel(loaded, tuned("1-global"), output);
  expect(
    readdirSync(proofs, { recursive: true })
      .map((path) => path.replace("\\", "/"))
      .sort(),
  ).toEqual([
    ...["1-global", "1-global/certificate.json", "1-global/propred-files.json"],
    ...["original", "original/notes.txt"],
  ]);
  writeModel(loaded, tuned("1-table"), workspace.path("b.mzn"));
  writeModel(loaded, tuned(), workspace.path("b.mzn"));
  expect(existsSync(workspace.path("b-proofs"))).toBe(false);
});

test("a run that found nothing writes the model where there is no earlier result to lose", () => {
  workspace.write("copy.mzn", "var 1..3: x;");
  for (const name of ["new.mzn", "copy.mzn"]) {
    expect(writeModel(loaded, { changes: NO_CHANGES, yields: true }, workspace.path(name))).toBe("written");
    expect(read(name)).toBe(MODEL);
  }
});

const unsatisfiable = `echo '{"type": "status", "status": "UNSATISFIABLE"}'`;

test.each([
  ["nothing wins", unsatisfiable],
  ["Ctrl-C ends the run", "kill -INT $PPID; exec sleep 600"],
])("where %s, an earlier output stays with its proofs", (_, body) => {
  writeModel(loaded, tuned("1-table"), workspace.path("fast.mzn"));
  workspace.write("fast.mzn", EARLIER);
  const { status, stdout } = workspace.run(["tune", "m.mzn", "-o", "fast.mzn", "--minizinc", script(body)]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("Not written: fast.mzn stays")]);
  expect([read("fast.mzn"), read("fast-proofs/1-table/certificate.json")]).toEqual([EARLIER, "1-table"]);
});

test("an earlier output that is older than the model stays too, and the run fails", () => {
  workspace.write("old.mzn", EARLIER);
  utimesSync(workspace.path("old.mzn"), 1, 1);
  const { status, stderr } = workspace.run(["tune", "m.mzn", "-o", "old.mzn", "--minizinc", script(unsatisfiable)]);
  expect([status, stderr, read("old.mzn")]).toEqual([2, expect.stringContaining("older than the model"), EARLIER]);
});

test.each([
  [
    '% Header\r\ninclude "diffn.mzn";\r\nvar 1..2: x;\r\n',
    '% Header\r\ninclude "table.mzn";\r\ninclude "diffn.mzn";\r\nvar 1..2: x;\r\n\r\n% new\r\n',
  ],
  ["var 1..2: x;\n", 'var 1..2: x;\n\ninclude "table.mzn";\n\n% new\n'],
])("a new include joins those of the model, if it has any", async (model, expected) => {
  const changes = { edits: [], appendix: ["", 'include "table.mzn";', "\n% new"] };
  expect(Buffer.from(changedFile(await loadText(model), changes, ".")).toString()).toBe(expected);
});
