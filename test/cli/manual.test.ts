import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Workspace } from "../support/cli.js";

const workspace = new Workspace();
const page = (name: string): string => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8");
const flagsIn = (text: string): string[] => [...new Set(text.match(/--[a-z][a-z-]+/g))].sort();
const section = (title: string): string => page("commands").split(`\n## ${title}\n`)[1].split("\n## ")[0];
/** The flags that start an entry of a list. */
const listed = (text: string): string[] => flagsIn((text.match(/^- `-.*?`:/gm) ?? []).join(" "));

test("each command's help has an example, and the manual lists just its flags", () => {
  const commands = workspace.run(["--help"]).stdout.match(/(?<=^ {2})[a-z]+(?= \[options\])/gm) ?? [];
  const common = ["--help", ...listed(section("Common to all"))];
  expect(commands).toHaveLength(11);
  for (const command of commands) {
    const [options, example] = workspace.run([command, "--help"]).stdout.split("Example:");
    expect(example).toContain(`propred ${command} `);
    const own = flagsIn((options.match(/^ {2}-.*?(?= {2})/gm) ?? []).join(" ")).filter(
      (flag) => !common.includes(flag),
    );
    expect(listed(section(`\`${command}\``)), command).toEqual(own);
  }
});

test("the tutorial's commands succeed, and print what it shows", () => {
  let [model, printed] = ["", ""];
  for (const [, language, block] of page("tutorial").matchAll(/^```(\w+)\n(.*?)\n```/gms)) {
    if (language === "sh") {
      const [command, exit = 0] = block.split("  # exits ");
      const args = command.replaceAll('"', "").split(" ").slice(1);
      // What tune finds depends on the clock, so its output is not shown as text, and it is given little time.
      const { status, stdout, stderr } = workspace.run([...args, ...(args[0] === "tune" ? ["--timeout", "6"] : [])]);
      expect(status, `${block}\n${stderr}`).toBe(Number(exit));
      printed = stdout;
    } else if (language === "text") {
      for (const part of block.split("…")) expect(printed).toContain(part.trim());
    } else {
      const [before, after] = block.split("\n").map((line) => line.slice(1));
      model = language === "diff" ? model.replace(before, after) : block;
      workspace.write("squares.mzn", model);
    }
  }
  expect(readFileSync(workspace.path("fast.mzn"), "utf8")).toContain("Square");
});

test("the README's examples of prove and diff print what it shows", () => {
  cpSync("examples", workspace.path("examples"), { recursive: true });
  const examples = [
    ...readFileSync("README.md", "utf8").matchAll(/^```console\n\$ propred ((?:prove|diff) .*?)\n(.*?)\n```/gms),
  ];
  expect(examples).toHaveLength(2);
  for (const [, command, shown] of examples) {
    const { stdout } = workspace.run(command.replaceAll('"', "").split(" "));
    for (const part of shown.split("…")) expect(stdout).toContain(part.trim());
  }
});

test("the manual's links lead somewhere", () => {
  const slug = (title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  for (const file of ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)]) {
    for (const [, path, anchor] of readFileSync(file, "utf8").matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = path ? join(dirname(file), path) : file;
      expect(existsSync(target), `${file}: ${path}`).toBe(true);
      if (anchor)
        expect(
          readFileSync(target, "utf8")
            .match(/(?<=^#+ ).*/gm)
            .map(slug),
          file,
        ).toContain(anchor);
    }
  }
});

test("help and the version start no thread, and so neither Z3 nor MiniZinc", () => {
  workspace.write("one.mzn", "var 1..2: x; constraint x > 0;");
  workspace.write("spy.cjs", 'process.on("worker", () => console.error("a thread"));');
  const starts = (args) => workspace.run(args, { NODE_OPTIONS: "--require ./spy.cjs" }).stderr.includes("a thread");
  const runs = [["--help"], ["--version"], ["prove", "--help"], ["prove", "one.mzn"]];
  expect(runs.map(starts)).toEqual([false, false, false, true]);
});
