/** The thread in which Z3 runs. Its calls block, so that ending the thread is all it takes to end Z3. */
import { createRequire } from "node:module";
import { parentPort } from "node:worker_threads";

export interface Request {
  readonly scripts: readonly string[];
  /** Z3's resource limit for each script: a count of work, so that the answer does not depend on the machine. */
  readonly effort: number;
  /** Commands to run after a `sat`, such as `eval`. */
  readonly onSat?: string;
  /** Follow an `unsat` with the names in its core. */
  readonly core?: boolean;
}

/** The Emscripten module under z3-solver. Its wrapper passes scripts on the stack and starts a thread for each. */
interface Z3Module {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
  _Z3_mk_config(): number;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, script: number): number;
}

/** What a script may spend in the shared incremental solver before it gets a fresh one, with preprocessing. */
const INCREMENTAL_EFFORT = 30_000;
const INCREMENTAL_EFFORT_PER_CHARACTER = 60;

const start = createRequire(import.meta.url)("z3-solver/build/z3-built.js") as (options: object) => Promise<Z3Module>;
const z3 = await start({ print: () => {}, printErr: () => {} });

const configuration = z3._Z3_mk_config();

type Run = (script: string) => string;

function runner(context: number): Run {
  z3._set_noop_error_handler(context);
  return (script) => {
    const bytes = Buffer.from(`${script}\0`);
    const pointer = z3._malloc(bytes.length) >>> 0;
    z3.HEAPU8.set(bytes, pointer);
    const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer) >>> 0);
    z3._free(pointer);
    return output.trim();
  };
}

/** Z3's options are global, so each query sets its own. The older simplex is twice as fast on small linear ones. */
const options = (effort: number, arithmetic: "simplex" | "default"): string =>
  `(set-option :rlimit ${effort})(set-option :smt.arith.solver ${arithmetic === "simplex" ? 2 : 6})`;

const shared = runner(z3._Z3_mk_context(configuration));

/** Which model or core Z3 finds depends on what its context has seen, so a query for one gets a new context. */
function alone(use: (run: Run) => string): string {
  const context = z3._Z3_mk_context(configuration);
  const output = use(runner(context));
  z3._Z3_del_context(context);
  return output;
}

const LINEAR = /^\(set-logic QF_(UF)?LIA\)$/m;
const UNLIMITED = "(set-option :rlimit 0)";

const CHECK = "(check-sat)";
/** On a long sum of Booleans, Z3's cardinality reasoning is ten times as fast as its simplex. Only its `unsat` is used. */
const BY_CARDINALITY = "(check-sat-using (then lia2card sat))";
const countsBooleans = (query: string): boolean =>
  query.length > 1000 && query.includes("(+ (ite ") && !/^\(declare-.* Int\)$/m.test(query);

function coreOf(script: string, { effort }: Request): string {
  return alone((run) => {
    const own = "(set-option :produce-unsat-cores true)(set-option :smt.relevancy 0)";
    const query = script.replace(/^\(set-logic \w+\)$/m, "");
    const output = run(`${own}${options(effort, LINEAR.test(script) ? "simplex" : "default")}(push)${query}`);
    run(`${UNLIMITED}(set-option :smt.relevancy 2)`);
    return output === "unsat" ? `${output}\n${run("(get-unsat-core)")}` : output;
  });
}

/** Setting up Z3's preprocessing costs twenty times as much as a small query, so most are answered after a push. */
function answer(script: string, { effort, onSat }: Request): string {
  // Z3 reports a status that it disagrees with as an error, and the caller wants the plain answer.
  const query = script.replace(/^\(set-info :status \w+\)$/m, "");
  const ask = (run: Run, commands: string): string => {
    const output = run(commands);
    run(UNLIMITED);
    return output === "sat" && onSat ? `sat\n${run(onSat)}` : output;
  };
  if (LINEAR.test(query) && !query.includes("(set-option")) {
    const limit = Math.min(effort, INCREMENTAL_EFFORT + INCREMENTAL_EFFORT_PER_CHARACTER * query.length);
    const check = onSat === undefined && countsBooleans(query) ? BY_CARDINALITY : CHECK;
    const commands = `${options(limit, "simplex")}(push)${query.replace(LINEAR, "").replace(CHECK, check)}`;
    const output = onSat === undefined ? ask(shared, commands) : alone((run) => ask(run, commands));
    if (onSat === undefined) shared("(pop)");
    const isAnswer = output === "unsat" || (check === CHECK && /^sat($|\n)/.test(output));
    if (isAnswer && !output.includes("(error")) return output;
  }
  return alone((run) => ask(run, options(effort, "default") + query));
}

// WebAssembly is compiled as it is first called, which a small query brings about while the model is being read.
const WARM_UP = "(declare-const x Int)(declare-const b Bool)(assert (< 0 (+ x (ite b 1 0)) 2))(assert (< 1 (abs x)))";
answer(`(set-logic QF_LIA)\n${WARM_UP}(check-sat)`, { scripts: [], effort: INCREMENTAL_EFFORT });

parentPort?.on("message", (request: Request) => {
  parentPort?.postMessage(request.scripts.map((script) => (request.core ? coreOf : answer)(script, request)));
});
