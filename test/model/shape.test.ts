import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { Shapes } from "../../src/model/shape.js";

it("tells very long constraints apart wherever they differ, and knows equal ones", async () => {
  const sum = (array, odd) => `constraint sum(i in 1..6000)(${array}[i] = if i = ${odd} then 2 else 1 endif) <= 9;`;
  const items = [sum("x", 1), sum("y", 1), sum("x", 2), sum("x", 3000), sum("x", 6000), sum("x", 0)];
  const { model } = await loadText(`array[1..6000] of var 0..3: x; array[1..6000] of var 0..3: y; ${items.join(" ")}`);
  const shapes = Shapes.of(model);
  expect(model.instances.map((_, id) => shapes.idOf(shapes.instance(id).shape))).toEqual([1, 1, 2, 3, 4, 5]);
});
