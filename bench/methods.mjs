/**
 * Loaded with `--import`, it switches off the prover's methods that $METHODS_OFF names, separated by commas. As the process
 * ends, it writes to $METHODS_FILE how often each of the others gave an answer, and the seconds that it took.
 */
import { writeFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { METHODS } from "../dist/prover/methods.js";

const off = (process.env.METHODS_OFF ?? "").split(",");
const tally = {};

for (const method of Object.values(METHODS).flat()) {
  const { name, run } = method;
  const own = { answers: 0, seconds: 0 };
  tally[name] = own;
  method.run = (...args) => {
    if (off.includes(name)) return undefined;
    const start = performance.now();
    const counted = (answer) => {
      own.answers += answer ? 1 : 0;
      own.seconds += (performance.now() - start) / 1000;
      return answer;
    };
    const failed = (error) => {
      counted(undefined);
      throw error;
    };
    try {
      const answer = run(...args);
      return answer instanceof Promise ? answer.then(counted, failed) : counted(answer);
    } catch (error) {
      return failed(error);
    }
  };
}

if (isMainThread) process.on("exit", () => writeFileSync(process.env.METHODS_FILE ?? 2, JSON.stringify(tally)));
