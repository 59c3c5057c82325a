/** The floor: a Node process that starts Z3 as its documentation says, and asks one trivial query. */
import { init } from "z3-solver";

const { Context } = await init();
const { Int, Solver } = new Context("main");
const solver = new Solver();
solver.add(Int.const("x").gt(0));
process.exit((await solver.check()) === "sat" ? 0 : 1);
