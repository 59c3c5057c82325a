import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { examplePath, Workspace } from "../support/cli.js";

const workspace = new Workspace({
  "m.mzn": 'int: n;\nvar 1..n: a; var 1..n: b;\nconstraint :: "lt" a < b;\nconstraint :: "../ne" a != b;\n',
  "d.dzn": "n = 3;\n",
  "bad.mzn": "var 1..3: a;\nconstraint a < ;\n",
  "folder.mzn/file": "",
  "theirs/report.md": "my own report",
});
const PROVE = ["prove", "m.mzn", "d.dzn"];

/** Every file under a folder, with its text. */
function contents(folder: string): Record<string, string> {
  const paths = readdirSync(workspace.path(folder), { recursive: true, encoding: "utf8" }).sort();
  const files = paths.filter((path) => statSync(workspace.path(`${folder}/${path}`)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(workspace.path(`${folder}/${path}`), "utf8")]));
}

describe("bad input exits 2, with its place and cause on standard error", () => {
  test.each([
    [["prove", "nope.mzn"], /^nope\.mzn: no such file/m],
    [["prove", "folder.mzn"], /^folder\.mzn: this is a folder/m],
    [["prove", "d.dzn"], /^d\.dzn: this is data/m],
    [["prove", "bad.mzn"], /^bad\.mzn:2:16: syntax error/m],
    [["prove", "m.mzn"], /^m\.mzn:1:1: the parameter 'n' has no value/m],
    [["prove", "\x1b[2J.mzn"], /^\\u\{1b\}\[2J\.mzn: no such file/m],
    [[...PROVE, "--constraint", "LT"], /no constraint is named "LT"; the model has "lt"/m],
    [[...PROVE, "--timeout", "soon"], /positive number of seconds/m],
    [[...PROVE, "--out", "d.dzn/x"], /^d\.dzn\/x: cannot write the proof folder/m],
    [[...PROVE, "--out", ""], /name of the proof folder is empty/m],
    [["check", "nowhere"], /^nowhere.certificate\.json: cannot read/m],
    [["optimize", "m.mzn", "d.dzn", "-o", "./m.mzn"], /would overwrite the input/m],
    [["frobnicate"], /unknown command/m],
  ])("%j", (args, message) => {
    const { status, stdout, stderr } = workspace.run(args);
    expect(stderr).toMatch(message);
    expect([status, stdout]).toEqual([2, ""]);
    expect(existsSync(workspace.path("proofs/bad"))).toBe(false);
  });

  test.runIf(process.platform === "linux")("a file system that makes no folders", () => {
    const { status, stderr } = workspace.run([...PROVE, "--out", "/proc/proofs/m"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot write the proof folder")]);
  });
});

describe("the proof folder", () => {
  test("is named after model and data, passes check, and is the same from any path to the model", () => {
    const { status, stdout } = workspace.run(PROVE);
    expect([status, stdout]).toEqual([0, expect.stringContaining("Can be deleted: ../ne")]);
    expect(stdout).not.toContain("\x1b");
    expect(workspace.run(["check", "proofs/m-d"]).status).toBe(0);
    workspace.run(["prove", workspace.path("m.mzn"), workspace.path("d.dzn"), "--out", "again", "--jobs", "1"]);
    expect(contents("again")).toEqual(contents("proofs/m-d"));
  });

  test("keeps other people's files, and loses its own stale ones, on a second run", () => {
    workspace.run([...PROVE, "--out", "shared"]);
    workspace.write("shared/obligations/notes.txt", "mine");
    workspace.write("short.mzn", 'var 1..3: a; constraint :: "lt" a < 3;');
    workspace.run(["prove", "short.mzn", "--out", "shared"]);
    const files = contents("shared");
    expect(files["obligations/notes.txt"]).toBe("mine");
    expect(Object.keys(files).filter((file) => file.includes("/02-"))).toEqual([]);
  });

  test("is not replaced by one that judges only some constraints", () => {
    const before = contents("proofs/m-d");
    expect(workspace.run([...PROVE, "--constraint", "lt"]).stderr).toContain("The full proof in");
    expect(contents("proofs/m-d")).toMatchObject({ ...before, "partial/partial.txt": expect.any(String) });
  });

  test("never replaces a file that propred did not write", () => {
    const { status, stderr } = workspace.run([...PROVE, "--out", "theirs"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("propred did not write this file")]);
    expect(contents("theirs")).toEqual({ "report.md": "my own report" });
  });

  test("is left as it was by Ctrl-C, which ends the run", async () => {
    workspace.run([...PROVE, "--out", "earlier"]);
    const before = contents("earlier");
    const child = workspace.start(["prove", examplePath("all-interval.mzn"), "-D", "n=120", "--out", "earlier"]);
    const [progress] = await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    expect(String(progress)).toMatch(/^\[\d+ s\] /);
    expect(contents("earlier")).toEqual(before);
  });
});

describe("in a script", () => {
  test("--json prints the certificate's verdicts and nothing else, and --deny-redundant exits 1", () => {
    const { status, stdout } = workspace.run([...PROVE, "--out", "json", "--json", "--deny-redundant"], {
      FORCE_COLOR: "1",
    });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).constraints).toEqual(JSON.parse(contents("json")["certificate.json"]).constraints);
  });

  test("--deny-redundant passes what --keep names, and colour can be forced", () => {
    const args = [...PROVE, "--out", "kept", "--deny-redundant", "--keep", "../ne", "-v"];
    const { status, stdout } = workspace.run(args, { FORCE_COLOR: "1" });
    expect([status, stdout]).toEqual([0, expect.stringContaining("\x1b[32mredundant")]);
  });

  test("a time-out gives unknown, and NO_COLOR outranks FORCE_COLOR", () => {
    const args = [...PROVE, "--out", "late", "--timeout", "0.001", "-v"];
    const { status, stdout } = workspace.run(args, { NO_COLOR: "1", FORCE_COLOR: "1" });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^lt .* unknown +time-out$/m)]);
  });

  test("a reader that closes the pipe early is no fault", async () => {
    const child = workspace.start(["rules", examplePath("all-interval.mzn"), "-D", "n=16", "--constraint", "IY2"]);
    let errors = "";
    child.stderr.on("data", (chunk) => {
      errors += chunk;
    });
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([await once(child, "close"), errors]).toEqual([[0, null], ""]);
  });
});
