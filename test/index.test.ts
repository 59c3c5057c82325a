import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import * as propred from "../src/index.js";

const folder = mkdtempSync(join(tmpdir(), "propred-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("the library exports what its page documents, and no more", () => {
  expect(Object.keys(propred).sort()).toEqual([
    "Fault",
    "InputError",
    "Timeout",
    "check",
    "compare",
    "diff",
    "load",
    "optimize",
    "prove",
    "solve",
    "tune",
  ]);
});

test("a program that uses all of it prints only its own output, and ends by itself", () => {
  const program = `
    import { load, prove, check, solve, optimize } from "propred";
    const [out, output] = process.argv.slice(1);
    const model = await load({ model: "examples/queens.mzn", definitions: ["n=5"] });
    const { plan } = await prove(model, { out, keep: ["QX1"] });
    const general = await prove(model, { constraints: ["QX1"], allSizes: true });
    const { accepted } = await check(out);
    const { solutions } = await solve(model, { all: true, without: plan });
    const { removed } = await optimize(model, { output, guards: false });
    const threads = process.report.getReport().workers.length;
    console.log(JSON.stringify({ plan, general: general.constraints[0].allSizes, accepted, solutions, removes: removed.length > 0, threads }));`;
  const [out, output] = [join(folder, "proof"), join(folder, "fast.mzn")];
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", program, out, output], {
    encoding: "utf8",
  });
  expect(JSON.parse(printed)).toEqual({
    plan: ["QZ1", "QZ3", "QZ4"],
    general: true,
    accepted: true,
    solutions: 10,
    removes: true,
    threads: 0,
  });
  expect(existsSync(output)).toBe(true);
});

test("bad input is an InputError with its place", async () => {
  const error = await propred.load({ model: "examples/queens.mzn" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(propred.InputError);
  expect(error.place).toMatchObject({ file: "examples/queens.mzn", line: expect.any(Number) });
  await expect(propred.prove({ constraints: [] })).rejects.toThrow(propred.InputError);
});

test("a result is plain data, which can be frozen and changed without touching another", async () => {
  const model = await propred.load({ model: "examples/all-interval.mzn", definitions: ["n=4"] });
  const witnesses = async () => (await propred.prove(model)).constraints.flatMap(({ witness }) => witness ?? []);
  const first = (await witnesses()).map(Object.freeze);
  const before = structuredClone(first);
  expect(before.length).toBeGreaterThan(1);
  for (const { domain } of first) for (const values of Object.values(domain)) values.push(99);
  expect(await witnesses()).toEqual(before);
});
