import { expect, it } from "vitest";
import { nextBlock } from "../../src/report/advice.js";

it("the next command names each kind of data as the command line takes it", () => {
  const contents = new Map([["command-line-1.json", Buffer.from('{"k": 2}')]]);
  const input = { model: "m.mzn", data: ["a.dzn", "n.txt", "command-line-1.json"], contents };
  expect(JSON.stringify(nextBlock({ constraints: [] }, input))).toContain(
    String.raw`propred tune m.mzn a.dzn -d n.txt --cmdline-json-data '{\"k\": 2}' -o tuned.mzn`,
  );
});
