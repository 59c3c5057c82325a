import { expect, it } from "vitest";
import { OUT_OF_MEMORY } from "../../src/host/memory.js";
import { placed } from "../../src/minizinc/ground/failure.js";
import { loadText } from "../../src/minizinc/load.js";
import { InputError } from "../../src/model/errors.js";

it("a lack of memory that a deadline notices while a model is read gets the place", async () => {
  const { model } = await loadText("var 1..3: x;\nconstraint x > 1;");
  const error = placed(new InputError(OUT_OF_MEMORY), model.items[0].span);
  expect(error.message).toMatch(/:2:1: this needs more memory/);
});
