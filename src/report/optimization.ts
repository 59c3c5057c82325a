/** What `optimize` shows in a terminal. */
import type { Optimization, Placed, Removed } from "../rewrite/optimize/optimize.js";
import type { Block, Inline, Text } from "./document.js";
import { headedList, heading, listed, named } from "./document.js";

const MOST_PARAMETERS = 6;

const CAVEATS: Partial<Record<NonNullable<Optimization["acceptance"]>, string>> = {
  "type-checked": "MiniZinc type-checked the result, but could not compile it within the time and its memory.",
  "rejected-before": "MiniZinc rejects the original model, so it could not check the result.",
};

function placed({ name, file, line }: Placed): Inline[] {
  if (file !== undefined) return [{ name }, ` (${file}:${line}): `];
  return [{ name }, name.startsWith(`line ${line}`) ? ": " : ` (line ${line}): `];
}

function extentOf({ guarded, parameters, range }: Removed): Inline[] {
  const compared = parameters.length > 0 ? ["; only for the present ", ...listed(parameters, MOST_PARAMETERS)] : [];
  return [...(range ? [`, ${range}`] : []), ...compared, ...(guarded ? [] : ["; deleted"])];
}

export function optimizationBlocks(account: Optimization): Block[] {
  const { removed, strengthened, kept, unknown } = account;
  const caveat = account.acceptance && CAVEATS[account.acceptance];
  const explained = (entry: Placed & { reason: string }): Text => [...placed(entry), entry.reason];
  return [
    ...(removed.length === 0 ? [heading("Nothing was removed")] : []),
    ...headedList(
      "Removed",
      removed.map((entry) => [
        ...placed(entry),
        "redundant given ",
        ...(entry.needs.length > 0 ? named(entry.needs) : ["the declared domains"]),
        ...extentOf(entry),
      ]),
    ),
    ...headedList(
      "Given the strength that the proofs need",
      strengthened.map((entry) => [...placed(entry), `by ${entry.by}, for `, ...named(entry.for)]),
    ),
    ...headedList("Redundant, but kept", kept.map(explained)),
    ...headedList("Undecided, so kept", unknown.map(explained)),
    ...(caveat ? [heading(caveat)] : []),
  ];
}
