/** Parses a hand proof. A syntax error is an `InputError` with its place. */
import type { Expression } from "../../minizinc/ast.js";
import { expressionIn, generatorsIn } from "../../minizinc/parser.js";
import { DISK, decode } from "../../minizinc/source.js";
import type { SourceFile } from "../../model/errors.js";
import { InputError } from "../../model/errors.js";
import type { Statement } from "./outline.js";
import { outline } from "./outline.js";
import type { Block, Citation, DomainLine, HandClaim, Loop, RuleLine, Selection, WrittenRule } from "./syntax.js";
import { HAND_PROOF_VERSION, THEOREMS } from "./syntax.js";

const WITH_SUPPORT = new Set(["Lemma 5", "Theorem 17", "Corollary 11"]);
const WITH_RULES = new Set(["Corollary 11", "Theorem 12"]);

function fail({ span }: Statement, problem: string): never {
  throw new InputError(`syntax error: ${problem}`, span);
}

const matched = (statement: Statement, pattern: RegExp, form: string): RegExpExecArray =>
  pattern.exec(statement.text) ?? fail(statement, `expected ${form}`);

/** The expression between two offsets of the statement's text. */
const expressionOf = ({ span, text }: Statement, from: number, to = text.length): Expression =>
  expressionIn(span.file, span.start + from, span.start + to);

function leaf(statement: Statement): Statement {
  const [child] = statement.children;
  return child ? fail(child, `nothing belongs under "${statement.text.split(/[\r\n]/)[0].trim()}"`) : statement;
}

function loop<T>(statement: Statement, body: Block<T>): Loop<T> {
  const { span, text } = statement;
  const subset = /^for\s+(\w+)\s+(?:subset\b|⊆)/.exec(text);
  const over = subset
    ? { name: subset[1], subsetOf: expressionOf(statement, subset[0].length) }
    : { generators: generatorsIn(span.file, span.start + "for".length, span.end) };
  return { kind: "for", span, over, body };
}

/** The statements under one, each read by the reader for its keyword. */
function block<T>(parent: Statement, readers: Record<string, (statement: Statement) => T>): Block<T> {
  const expected = ["for", ...Object.keys(readers)].map((keyword) => `"${keyword}"`).join(" or ");
  if (parent.children.length === 0) fail(parent, `expected ${expected}, indented under this line`);
  return parent.children.map((child) => {
    if (child.keyword === "for") return loop(child, block(child, readers));
    return readers[child.keyword]?.(child) ?? fail(child, `expected ${expected} here`);
  });
}

function writtenRule(statement: Statement, from: number): WrittenRule {
  const arrow = matched(statement, /~>|↣/, "a rule, as PREMISE ~> CONCLUSION");
  const premise = expressionOf(statement, from, arrow.index);
  return { span: statement.span, premise, conclusion: expressionOf(statement, arrow.index + arrow[0].length) };
}

function rule(statement: Statement): RuleLine {
  const [opening, name] = matched(statement, /^rule(?:\s+(\w+)\s*:(?!:))?/, "a rule");
  const [image, imp] = ["maps to", "imp"].map((keyword) => statement.children.find((c) => c.keyword === keyword));
  const stray = statement.children.find((child) => child !== image && child !== imp);
  if (stray) fail(stray, 'a rule has at most one "maps to" and one "imp" under it, and nothing else');
  return {
    kind: "rule",
    name,
    ...writtenRule(statement, opening.length),
    image: image && writtenRule(leaf(image), image.keyword.length),
    imp: imp && expressionOf(leaf(imp), imp.keyword.length),
  };
}

/** A name such as `IX1#2` or `line 7` is no expression, so it is read as the string that it would be in quotes. */
function supportOf(statement: Statement, from: number): Expression {
  const value = statement.text.slice(from).trim();
  const isName = /^(\w+#\d+|line \d+(#\d+)?)$/.test(value);
  return isName ? { kind: "string", value, span: statement.span } : expressionOf(statement, from);
}

function citation(statement: Statement): Citation {
  const form = `"by" and one of ${THEOREMS.join(", ")}`;
  const [opening, kind, number, from] = matched(statement, /^by\s+(\w+)\s+(\d+)(?:\s+(from)\b|$)/, form);
  const theorem = THEOREMS.find((name) => name === `${kind} ${number}`) ?? fail(statement, `expected ${form}`);
  if (WITH_SUPPORT.has(theorem) !== (from !== undefined)) {
    fail(statement, from ? `${theorem} takes no "from"` : `expected "by ${theorem} from CONSTRAINT"`);
  }
  const listsRules = theorem === "Theorem 12" || (WITH_RULES.has(theorem) && statement.children.length > 0);
  if (!listsRules) leaf(statement);
  return {
    kind: "by",
    span: statement.span,
    theorem,
    from: from ? supportOf(statement, opening.length) : undefined,
    body: listsRules ? block(statement, { rule }) : [],
  };
}

function selection(statement: Statement): Selection {
  const expression = expressionOf(statement, statement.keyword.length);
  return { kind: "constraint", span: statement.span, expression, body: block(statement, { by: citation }) };
}

const domainLine = (statement: Statement): DomainLine => ({
  kind: "at",
  span: statement.span,
  conditions: expressionOf(leaf(statement), statement.keyword.length),
});

/** A name stands bare, or as a MiniZinc string. */
function nameOf(statement: Statement, from: number, to: number): string {
  if (statement.text[from] !== '"') return statement.text.slice(from, to);
  const quoted = expressionOf(statement, from, to);
  return quoted.kind === "string" ? quoted.value : fail(statement, "expected a plain string as the name");
}

function claim(statement: Statement): HandClaim {
  const implied = /\sredundant$/.test(statement.text)
    ? null
    : /^(claim\s+)(\S(?:.*?\S)?)\s+is\s+implied(?:\s+by\s+(\S.*))?$/.exec(statement.text);
  if (implied) {
    const [, before, subject, list] = implied;
    const start = statement.text.length - (list?.length ?? 0);
    const by =
      list &&
      [...list.matchAll(/"(?:[^"\\]|\\.)*"|[^,\s](?:[^,]*[^,\s])?/g)].map(({ 0: name, index }) =>
        nameOf(statement, start + index, start + index + name.length),
      );
    return {
      span: leaf(statement).span,
      name: nameOf(statement, before.length, before.length + subject.length),
      kind: "implied",
      ...(by && { by }),
    };
  }
  const form = '"claim NAME is redundant", "claim NAME is not redundant" or "claim NAME is implied"';
  const [, opening, written, not] = matched(statement, /^(claim\s+)(\S(?:.*\S)?)\s+is\s+(not\s+)?redundant$/, form);
  const common = { span: statement.span, name: nameOf(statement, opening.length, opening.length + written.length) };
  if (not)
    return {
      ...common,
      kind: "not-redundant",
      body: statement.children.length > 0 ? block(statement, { at: domainLine }) : [],
    };
  const body = block<Selection | Citation>(statement, { constraint: selection, by: citation });
  return { ...common, kind: "redundant", body };
}

/** The version is read before anything else, since a later format may have other statements. */
function checkVersion(file: SourceFile): void {
  const version = Number(/^\s*hand-proof[ \t]+(\d+)/.exec(file.text.replace(/%.*/g, ""))?.[1]);
  if (version === HAND_PROOF_VERSION) return;
  const detail =
    version > HAND_PROOF_VERSION
      ? `the hand proof has format ${version}, and this propred reads up to ${HAND_PROOF_VERSION}: upgrade propred`
      : `a hand proof starts with the line "hand-proof ${HAND_PROOF_VERSION}"`;
  throw new InputError(detail, { file: file.name, line: 1, column: 1 });
}

export function parseHandProof(file: SourceFile): HandClaim[] {
  checkVersion(file);
  const [header, ...claims] = outline(file);
  matched(leaf(header), /^hand-proof\s+\d+$/, "nothing after the version");
  return claims.length > 0 ? claims.map(claim) : fail(header, "expected a claim after this line");
}

/** Reads a file in any encoding that a model may have. */
export function readHandProof(path: string): HandClaim[] {
  const bytes = DISK.read(path, { file: path });
  if (!bytes) throw new InputError("no such file", { file: path });
  return parseHandProof({ name: path, text: decode(bytes) });
}
