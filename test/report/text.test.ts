import { posix } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Token, Tokens } from "marked";
import { marked } from "marked";
import { beforeAll, describe, expect, test } from "vitest";
import { printable } from "../../src/report/document.js";
import { summaryBlocks } from "../../src/report/overview.js";
import { renderArgument } from "../../src/report/section.js";
import { renderSections } from "../../src/report/terminal.js";
import type { Reported } from "./support.js";
import { example, ODD_MODEL, ODD_NAMES, reported } from "./support.js";

const PLAIN = { colour: false, width: 120 };
let interval: Reported;
let odd: Reported;

beforeAll(async () => {
  interval = await reported(example("all-interval-alldifferent.mzn"), "n=6");
  odd = await reported(ODD_MODEL);
});

const argument = ({ model, certificate }: Reported, name: string): string =>
  renderArgument(model, certificate, name, { colour: false, width: 1000 });

const tableOf = ({ model, certificate }: Reported, options): string =>
  renderSections(summaryBlocks(model, certificate, true), options);

describe("the table", () => {
  test("gives each item's name, line, text, role, verdict and reason, and the channels", () => {
    const table = tableOf(interval, PLAIN);
    expect(table).toMatch(/^IY1 \(line 16\) +forall\(i, j.* implied +redundant +all that it prunes is pruned by/m);
    expect(table).toMatch(/^IY3 \(line 23\) +abs.* not-redundant {2}only it concludes /m);
    expect(table).toMatch(/^ {2}by value +redundant /m);
    expect(table).toContain("xy: permutation channel, 36 links such as x[0] = 1 ⇔ y[1] = 0; restrictive on x and on y");
    expect(table).toContain("Can be deleted together: IY1, IY2\n");
  });

  test("lists conjuncts only where they differ from their item", () => {
    expect(tableOf(interval, PLAIN)).not.toContain("#");
    expect(tableOf(odd, PLAIN)).toMatch(/^ {2}\.\.\/x#2 \(line \d+\) .* redundant +always true/m);
  });

  test("says why a redundant item stays, and why an item is unknown", async () => {
    const twins = await reported(`var 1..3: a; var 1..3: b; var 0.0..1.0: f;
      constraint :: "one" a < b; constraint :: "two" b > a; constraint :: "real" f * 2.0 >= a;`);
    const table = tableOf(twins, PLAIN);
    expect(table).toMatch(/Redundant, but stays\n {2}- (one|two): .*(two|one)/);
    expect(table).toMatch(/^real .* unknown +.*float/m);
  });

  test.each([80, 100])("fits %i columns and loses no word", (width) => {
    const words = (text: string): string[] => text.split(/\s+/).sort();
    const table = tableOf(interval, { colour: false, width });
    expect(table.split("\n").filter((line) => line.length > width)).toEqual([]);
    expect(words(table)).toEqual(words(tableOf(interval, PLAIN)));
  });

  test("counts a wide character as two columns", () => {
    const lines = tableOf(odd, PLAIN).split("\n");
    const column = (name: string): number =>
      lines.find((line) => line.startsWith(name))?.search(/implied|essential/) ?? 0;
    expect(column("a|b") - column("名前")).toBe(2);
  });

  test("changes nothing but colour when coloured", () => {
    const coloured = tableOf(interval, { ...PLAIN, colour: true });
    expect(coloured).toContain("\x1b[32mredundant\x1b[39m");
    expect(stripVTControlCharacters(coloured)).toBe(tableOf(interval, PLAIN));
  });
});

describe("an argument", () => {
  test("shows Example 19's three forms of rule, each with its image and imp(r)", () => {
    const text = argument(interval, "IY2");
    for (const [rule, image] of [
      ["y[0] = 1 ∧ y[1] = 0 ↣ v[0] = 0", "x[0] = 1 ∧ x[1] = 0 ↣ u[0] = 0"],
      ["y[1] = 0 ∧ v[0] ≠ 0 ↣ y[0] ≠ 1", "x[0] = 1 ∧ u[0] ≠ 0 ↣ x[1] ≠ 0"],
      ["y[0] = 1 ∧ v[0] ≠ 0 ↣ y[1] ≠ 0", "x[1] = 0 ∧ u[0] ≠ 0 ↣ x[0] ≠ 1"],
    ]) {
      const imp = "imp(r)  u[i] = abs(x[i] - x[i+1]) - 1 (i = 0)";
      expect(text).toContain(`${rule}   (and 4 more of this form)\n    ◇(r)  ${image}\n  ${imp}\n`);
    }
  });

  test("follows a rule through the channel and back", () => {
    expect(argument(interval, "IY1").replace(/ +/g, " ")).toContain(
      " 1. y[0] = 0 ↣ x[0] = 0 (channel)\n 2. x[0] = 0 ↣ x[0] ≠ 1 (same variable)\n 3. x[0] ≠ 1 ↣ y[1] ≠ 0 (channel)\n",
    );
  });

  test("tells Example 18's countermodel from a witness", async () => {
    const holds = await reported(example("example-18.mzn"));
    expect(argument(holds, "cY")).toMatch(/^cY \(line 9\): redundant[\s\S]*Countermodel, not a witness\./);
    expect([...holds.files.keys()].filter((file) => file.startsWith("counterexamples/02"))).toEqual([
      "counterexamples/02-cY.countermodel.txt",
    ]);
    const fails = await reported(example("example-18-restrictive.mzn"));
    expect(argument(fails, "cY")).toContain("    x[0] ○ ○ · ·\n    x[1] ○ ○ · ·\n");
    expect(fails.files.get("counterexamples/02-cY.witness.txt")).toContain("x[0], x[1] ∈ {0, 1}");
  });

  test("is in the model's enums and sets", () => {
    expect(argument(odd, "../x#1")).toMatch(/staff\[Late\] ∈ \[\{\} \.\. \{(Ann|'<b>\|\*Bo\*')\}\]/);
  });
});

test("a proof for all sizes states its range, and a verdict that other data overturns shows that data", async () => {
  const text = `int: n; var 0..n: a; var 0..n: b;
    constraint :: "lt" a < b; constraint :: "ne" a != b; constraint :: "small" b <= 5;`;
  const general = await reported(text, "n=3", true);
  const table = tableOf(general, PLAIN);
  expect(table).toMatch(/pruned by lt \(Lemma 5\), for all /);
  expect(table).toMatch(/\(D_init\); fails\s+at\s+n\s+=\s+\d+/);
  expect(table).toContain("That holds for this data");
  expect(argument(general, "ne")).toMatch(/All sizes\. It is redundant for all .*, given lt\./);
  expect(argument(general, "small")).toMatch(/not redundant with n = \d+: there b <= 5 alone concludes b ≠ /);
});

describe("a name that is markup stays text", () => {
  test("in the terminal", () => {
    const text = tableOf(odd, PLAIN) + ODD_NAMES.map((name) => argument(odd, name)).join("");
    expect(text).toContain("\\u{1b}[2Jwiped\\u{202e}");
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  });

  test("in Markdown, as another parser reads it", () => {
    const tokens: Token[] = [];
    marked.walkTokens(marked.lexer(odd.files.get("report.md") as string), (token) => void tokens.push(token));
    expect(tokens.filter(({ type }) => ["html", "image", "em", "del"].includes(type))).toEqual([]);
    for (const token of tokens) if (token.type === "link") expect(odd.files.has(token.href)).toBe(true);
    const { rows } = tokens.find(({ type }) => type === "table") as Tokens.Table;
    const names = rows.flatMap(
      ([
        {
          tokens: [first],
        },
      ]) => (first.type === "codespan" ? first.text : []),
    );
    expect(names).toEqual(ODD_NAMES.map(printable));
    expect(tokens.filter((token) => token.type === "heading" && token.depth === 2)).toHaveLength(7 + ODD_NAMES.length);
  });

  test("in file names", () => {
    const files = [...odd.files.keys()].filter((file) => file.startsWith("counterexamples/"));
    expect(files.length).toBeGreaterThan(3);
    for (const file of files) expect(posix.normalize(file)).toMatch(/^counterexamples\/[\w.-]+$/);
  });
});

describe("the advice", () => {
  test("does not call symmetry breaking needed for correctness", async () => {
    const { model, certificate } = await reported(`var 0..3: a; var 0..3: b; constraint a + b = 3;
      constraint :: "order" symmetry_breaking_constraint(a < b);`);
    expect(renderSections(summaryBlocks(model, certificate), PLAIN)).toContain(
      "1 is needed for correctness; 1 breaks symmetry (order).",
    );
  });

  const adviceOf = ({ model, certificate }: Reported): string =>
    renderSections(summaryBlocks(model, certificate), PLAIN);

  test("gives findings, then what can go, then what the domains satisfy, and counts the rest", async () => {
    const advice = adviceOf(
      await reported(`var 1..3: a; var 1..3: b;
      constraint a < b;
      constraint a != b;
      constraint a <= 7;
      constraint redundant_constraint(a = 1);`),
    );
    expect(advice).toMatch(
      /^The model has a solution.\n\nline 5 is marked as redundant.*Can be deleted: line 3\n {2}line 3 {2}a != b\n.*Always true.*a <= 7.*The other 2 constraints\n {2}1 has a finding \(line 5\)/s,
    );
  });

  test("does not say that an item stays when all its conjuncts go", () => {
    const constraints = odd.certificate.constraints.map((result) =>
      result.conjuncts
        ? {
            ...result,
            verdict: "redundant",
            keptBecause: "a reason",
            conjuncts: result.conjuncts.map((part) => ({ ...part, remove: true })),
          }
        : result,
    );
    expect(tableOf({ ...odd, certificate: { ...odd.certificate, constraints } }, PLAIN)).not.toContain("a reason");
  });

  test("shows the few conditions of a long witness that matter", async () => {
    const { model, certificate } = await reported(
      `array[1..400] of var 0..9: x; constraint :: "pair" x[200] <= x[300];`,
    );
    const long = { model, certificate: JSON.parse(JSON.stringify(certificate)) };
    const { witness } = long.certificate.constraints[0];
    witness.assume = [...witness.assume, ...Array.from({ length: 100 }, (_, i) => `x[${i + 1}] ≠ 5`)];
    expect(argument(long, "pair")).toMatch(/There is a domain in which x\[[23]00\][^∧]* that/);
  });
});
