import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { summaryOf } from "../../src/api/prove.js";
import { inChunks, summaryText } from "../../src/proof/format/json.js";
import { listingOf, unreadListing } from "../../src/proof/format/listing.js";
import { readCertificate } from "../../src/proof/format/read.js";
import { certificateText } from "../../src/proof/format/store.js";
import { proveText } from "../checker/support.js";
import { Workspace } from "../support/cli.js";

const MODEL = `
var 0..3: '__proto__'; var 0..3: 'a"\\\\b'; var 0..100000: wide; var set of 1..3: s; var bool: '7';
constraint :: "a \\"name\\"\\n" '__proto__' < 'a"\\\\b' /\\ wide > 5;
constraint card(s) >= '__proto__' /\\ 2 in s;
constraint '7' /\\ wide != 9;
constraint wide > 2;
solve satisfy;`;

const workspace = new Workspace();
const fresh = async () => (await proveText(MODEL)).certificate;
const textOf = (certificate) => [...certificateText(certificate)].join("");
const witnessesOf = ({ constraints }) => constraints.flatMap(({ witness }) => witness ?? []);

const plain = (value) => JSON.parse(JSON.stringify(value));

function read(text) {
  workspace.write("certificate.json", text);
  return readCertificate(workspace.path("."));
}

describe("the text of a result", () => {
  it("means what JSON.stringify's does, and builds no witness's table", async () => {
    const certificate = await fresh();
    const [stored, printed] = [textOf(certificate), [...inChunks(summaryText(summaryOf(certificate)))].join("")];
    expect(witnessesOf(certificate).map((witness) => unreadListing(witness)?.length > 0)).toEqual([true, true, true]);
    expect(stored).toMatch(/"'__proto__'":\[.*"ranges".*"lower"/s);
    expect(plain(read(stored))).toEqual(plain(certificate));
    expect(JSON.parse(printed)).toEqual(JSON.parse(JSON.stringify(summaryOf(certificate))));
  });

  it("follows a change to a witness, which changes no other", async () => {
    const certificate = await fresh();
    const expected = JSON.parse(textOf(certificate));
    for (const changed of [certificate, expected]) witnessesOf(changed)[0].domain["'7'"].push(0);
    expect(JSON.parse(textOf(certificate))).toEqual(expected);
  });

  it("loses nothing between chunks", () => {
    const pieces = Array.from({ length: 30_000 }, (_, i) => `${i}≠`);
    const chunks = [...inChunks(pieces)];
    expect([chunks.length > 1, chunks.join("")]).toEqual([true, pieces.join("")]);
  });
});

describe("reading a certificate", () => {
  const stored = readFileSync("test/fixtures/format-1/all-interval/certificate.json", "utf8");

  it("finds witnesses that grow with items plus variables", async () => {
    const sized = async (n) => {
      const items = Array.from({ length: n }, (_, i) => `constraint x[${i + 1}] != 1;`);
      const { certificate } = await proveText(`array[1..${n}] of var 0..2: x; ${items.join("\n")}`);
      const text = textOf(certificate);
      expect(plain(read(text)).constraints).toEqual(plain(certificate).constraints);
      expect(listingOf(certificate.constraints[0].witness)).toHaveLength(n - 1);
      return text.length;
    };
    expect((await sized(160)) / (await sized(80))).toBeLessThan(2.1);
  });

  it.each([
    ["as written", (text) => text],
    ["on one line", (text) => JSON.stringify(JSON.parse(text))],
    ["indented", (text) => JSON.stringify(JSON.parse(text), null, 2)],
    ["with CRLF and a byte-order mark", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
    ["with two constraints on a line", (text) => text.replace("},\n    {", "},{")],
    ["with the comma on the next line", (text) => text.replace("},\n    {", "}\n    ,{")],
  ])("gives all that it holds, %s", async (_, laidOut) => {
    for (const text of [stored, textOf(await fresh())]) {
      expect(plain(read(laidOut(text)))).toEqual(plain(read(text)));
      expect(plain(read(text)).constraints).toEqual(JSON.parse(text).constraints);
    }
  });

  it("takes the last of two lists of constraints, as any JSON reader does", () => {
    expect(read(stored.replace(/\n}\n$/, ',"constraints":[]}')).constraints).toEqual([]);
  });

  it("names the place of damage within a constraint", () => {
    expect(() => read(stored.replace(/("domain":\{"[^"]+":\[)/, "$10.5,"))).toThrow(
      /at constraints\.1\.witness\.domain/,
    );
  });
});
