import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Workspace } from "../support/cli.js";

const workspace = new Workspace();
const page = (name: string): string => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8");
const flagsIn = (text: string): string[] => [...new Set(text.match(/--[a-z][a-z-]+/g))].sort();
const COMMON = ["--help", "--cmdline-data", "--search-dir"];

test("each command's help has an example, and the manual lists just its flags", () => {
  const commands = workspace.run(["--help"]).stdout.match(/(?<=^ {2})[a-z]+(?= \[options\])/gm) ?? [];
  expect(commands).toHaveLength(8);
  for (const command of commands) {
    const [options, example] = workspace.run([command, "--help"]).stdout.split("Example:");
    expect(example).toContain(`propred ${command} `);
    const section = page("commands").split(`\n## \`${command}\`\n`)[1].split("\n## ")[0];
    const documented = section.match(/^\| `-[^|]*/gm) ?? [];
    expect(flagsIn(documented.join(" ")), command).toEqual(flagsIn(options).filter((flag) => !COMMON.includes(flag)));
  }
});

test("the tutorial's model gets the verdicts and the plan that the tutorial shows", () => {
  const block = (language: string): string => page("tutorial").split(`\`\`\`${language}\n`)[1].split("```")[0];
  const gist = (table: string): string[] =>
    table.match(/^.{12} *\d* {2}(not-redundant|redundant|channel)|Can be deleted.*/gm) ?? [];
  workspace.write("squares.mzn", block("minizinc"));
  expect(gist(block("text"))).toHaveLength(8);
  expect(gist(workspace.run(["prove", "squares.mzn", "-D", "n=25"]).stdout)).toEqual(gist(block("text")));
});

test("help and the version start no thread, and so neither Z3 nor MiniZinc", () => {
  workspace.write("one.mzn", "var 1..2: x; constraint x > 0;");
  workspace.write("spy.cjs", 'process.on("worker", () => console.error("a thread"));');
  const starts = (args) => workspace.run(args, { NODE_OPTIONS: "--require ./spy.cjs" }).stderr.includes("a thread");
  const runs = [["--help"], ["--version"], ["prove", "--help"], ["prove", "one.mzn"]];
  expect(runs.map(starts)).toEqual([false, false, false, true]);
});
