/** Every documented function and global of the library, against the official compiler. `PROPRED_SEEDS=0..4999` runs more. */
import { afterAll, expect, it } from "vitest";
import { OfficialSession } from "../../../dist/host/minizinc/toolchain.js";
import { caseOf, SIGNATURES } from "./cases.js";
import { askOfficial, read } from "./compare.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..119").split("..").map(Number);
const CASES = last - first + 1;
const BATCH = 34;
/** Arguments are made anew so often where the function refuses them. */
const TRIES = 12;
/** A prime, so that a short run is spread over the library. */
const STRIDE = 7919;

const session = new OfficialSession();
afterAll(() => session.close());

async function caseNumber(number) {
  const signature = SIGNATURES[(number * STRIDE) % SIGNATURES.length];
  let one = { solutions: undefined };
  for (let attempt = 0; attempt < TRIES && !one?.solutions; attempt++) {
    one = await read(caseOf(signature, number * TRIES + attempt + 1));
    // A case without solutions needs a run of its own, so most get a second chance.
    if (one.solutions?.length === 0 && attempt < 6 && number % 10 > 0) one = undefined;
  }
  return { ...one, name: signature.name };
}

const differs = ({ solutions, theirs }) => theirs && solutions.join(" ") !== theirs.join(" ");

it("gives the library's functions and globals the compiler's meaning", { timeout: 180_000 + 500 * CASES }, async () => {
  const cases = [];
  for (let number = first; number <= last; number++) cases.push(await caseNumber(number));
  const solvable = cases.filter(({ solutions }) => solutions?.length > 0);
  for (let i = 0; i < solvable.length; i += BATCH) await askOfficial(session, solvable.slice(i, i + BATCH));
  for (const one of cases.filter(({ solutions }) => solutions?.length === 0)) await askOfficial(session, [one]);
  expect(cases.filter(differs).map(({ text }) => text)).toEqual([]);
  expect(cases.filter(({ theirs }) => theirs).length).toBeGreaterThan(0.85 * CASES);
});
