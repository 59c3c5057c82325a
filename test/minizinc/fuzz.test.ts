/** Damaged input gives a result or a located error, and nothing else. PROPRED_SEEDS sets how many inputs are tried. */
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { Gatherer } from "../../src/minizinc/files.js";
import { loadFrom } from "../../src/minizinc/load.js";
import { decode } from "../../src/minizinc/source.js";
import { InputError } from "../../src/model/errors.js";
import { parseHandProof } from "../../src/prover/crosscheck/parse.js";

const numRuns = Number(process.env.PROPRED_SEEDS ?? 300);
/** In seconds. A load that takes longer counts as a hang. */
const PATIENCE = 20;
const read = (file) => readFileSync(`examples/${file}`, "utf8");

function load(files) {
  const [model, ...data] = Object.keys(files);
  const contents = new Map(Object.entries(files).map(([name, content]) => [resolve(name), Buffer.from(content)]));
  loadFrom(new Gatherer({ model, data }, { read: (file) => contents.get(file) }), Deadline.after(PATIENCE));
}

function outcomeOf(parse, input) {
  try {
    parse(input);
    return "read";
  } catch (error) {
    if (!(error instanceof InputError && error.place?.line)) throw error;
    return /^(syntax|invalid JSON)/.test(error.detail) ? "syntax" : "meaning";
  }
}

const TYPED = `enum E; int: n; float: f; bool: b; string: t; opt int: o; set of E: s; array[1..2, int] of int: m;
  array[E] of set of int: a; record(E: e, tuple(int, bool): p): r; array[1..n] of var s: x;
  constraint forall(i in 1..n where b)(x[i] != r.e \\/ m[1, i] in a[r.e]);`;
const DZN = `E = {A, B} ++ N(1..2); n = 2; f = 0.5; b = true; t = "a\\(n)"; o = <>; s = {A, N(1)}; m = [| 1, 2 | 3, 4 |];
  a = [{1}, 2..3, {}, {1, 5}]; r = (e: B, p: (1, false));`;
const JSON_DATA = `{"E": ["A", {"e": "B"}, {"c": "N", "e": {"set": [[1, 2]]}}], "n": 2, "f": 0.5, "b": true, "t": "a",
  "o": null, "s": ["A", {"c": "N", "e": 1}], "m": [[1, 2], [3, 4]], "a": [[1], {"set": [[2, 3]]}, [], [1, 5]],
  "r": {"e": "B", "p": [1, false]}}`;
const MINIZINC = String.raw`( ) [ ] [| |] { } | , ; : :: = .. <> _ .1 "\( " ' 0 -1 1.5 infinity x n {} [] true opt var set of
  enum any let if then else endif in where ++ div ^ default not tuple record type max sum card lb deopt array2d ∈ /* %`;

const KINDS = {
  "a model": {
    parse: (text) => load({ "m.mzn": text }),
    samples: [
      ...["all-interval", "golfers"].map((name) => read(`${name}.mzn`) + read(`${name}.dzn`)),
      read("curriculum.mzn") + read("curriculum-small.dzn"),
      TYPED + DZN,
    ].map((text) => text.replace(/%.*/g, "")),
    words: MINIZINC,
    deep: [
      "int: n = @1",
      '( - [ { [| 1+ 1++ not_ if_ let{int:a= f( "\\( x:: 1^ 1.. a[ 1_default_',
      "@int: n",
      "tuple( array[ list_of_",
    ],
  },
  "dzn data": {
    parse: (text) => load({ "m.mzn": TYPED, "d.dzn": text }),
    samples: [DZN],
    words: MINIZINC,
    deep: ["n = @1", "( [ (e: N("],
  },
  "JSON data": {
    parse: (text) => load({ "m.mzn": TYPED, "d.json": text }),
    samples: [JSON_DATA],
    words: `[ ] { } , : " \\ null true 0 -1 0.5 1e999 [] {} [[]] "e" "c" "i" "set" "A" "" "__proto__" "constructor" {"set":[[]]} {"e":"E","i":9} {"i":2}`,
    deep: ['{"n": @1', '[ {"e":'],
  },
  "a hand proof": {
    parse: (text) => parseHandProof({ name: "p", text: decode(Buffer.from(text)) }),
    samples: readdirSync("examples/hand-proofs").map((name) => read(`hand-proofs/${name}`).replace(/%.*/g, "")),
    words: `${MINIZINC} claim for constraint by rule imp at is redundant from Lemma Theorem 12 ~> subset constructor`,
    deep: ["hand-proof 1\nclaim a is not redundant\n  at @1", "( [ - \\ \" '"],
  },
};

const utf16 = (text) => Buffer.from(text, "utf16le");

/** Samples with words replaced, cut off, or in UTF-16 with a byte changed, and noise. */
function damaged({ samples, words }) {
  const word = fc.constantFrom("", "\n", "\r", "\n  ", "\t", "\0", ...words.split(/\s+/));
  const sample = fc.constantFrom(...samples);
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(2), word), { minLength: 1, maxLength: 2 });
  const edited = fc.tuple(sample, edits).map(([text, changes]) => {
    const tokens = text.match(/\s*(?:"[^"]*"|\w+|[-./\\<>=!:+~]+|\S)/g);
    for (const [place, count, added] of changes) tokens.splice(place % tokens.length, count, ` ${added} `);
    return tokens.join("");
  });
  const cut = fc.tuple(sample, fc.nat()).map(([text, length]) => text.slice(0, length % text.length));
  const garbled = fc.tuple(sample.map(utf16), fc.nat(), fc.nat(255));
  const bytes = garbled.map(([all, place, byte]) => all.with(place % all.length, byte));
  return fc.oneof({ weight: 12, arbitrary: edited }, cut, bytes, fc.uint8Array(), fc.string({ unit: "binary" }));
}

describe.each(Object.entries(KINDS))("%s", (_, kind) => {
  const { parse, samples, deep } = kind;

  it("is read with any line ends", () => {
    const saved = samples.slice(-2).flatMap((text) => ["\n", "\r\n", "\r"].map((end) => text.replaceAll("\n", end)));
    expect(new Set(saved.map((text) => outcomeOf(parse, text)))).toEqual(new Set(["read"]));
  });

  it("survives damage", { timeout: 60_000 + 100 * numRuns }, () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(damaged(kind), (input) => void outcomes.add(outcomeOf(parse, input))),
      { seed: 5, numRuns },
    );
    expect(outcomes.size).toBe(3);
  });

  it("survives deep nesting", () => {
    for (let i = 0; i < deep.length; i += 2) {
      for (const opener of deep[i + 1].split(" ")) {
        const text = deep[i].replace("@", opener.replaceAll("_", " ").repeat(20_000));
        expect(() => outcomeOf(parse, text), opener).not.toThrow();
      }
    }
  });
});

it("valid JSON that nests deeply is refused where it passes the limit", () => {
  const text = `{"n": ${"[".repeat(20_000)}${"]".repeat(20_000)}}`;
  expect(() => load({ "m.mzn": TYPED, "d.json": text.replace("[", '{"e":[').replace("]}", "]}}") })).toThrow(
    /^d\.json:1:510: .*nesting/,
  );
});
