import { expect, it } from "vitest";
import { examplePath, Workspace } from "../support/cli.js";

const space = new Workspace();

it.each([
  ["while it is read", 1000, /queens\.mzn:6:1: this needs more memory/],
  ["while it is judged", 100, /propred: this needs more memory/],
])("a model that outgrows the heap %s is refused", (_, n, message) => {
  const { status, stderr } = space.run(["prove", examplePath("queens.mzn"), "-D", `n=${n}`], {
    NODE_OPTIONS: "--max-old-space-size=100",
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
