/**
 * Random models with a size `n`, made to tempt a false claim for all sizes. Two items say one thing in two spellings,
 * which may differ where a term is undefined, an entry absent, a range empty or a size large. A third hides the
 * difference at small sizes.
 */
import { Random } from "../../src/model/random.js";

const DECLARATIONS = String.raw`include "globals.mzn";
int: n; array[1..n] of -1..2: t; set of int: Low = {i | i in 1..n where t[i] < 2}; enum Side = {left, right};
array[1..n] of var -1..1: x; array[1..n] of var bool: b; var set of 1..min(n, 3): S; var Side: side;
array[int] of var int: tail = [x[i] | i in 2..n];
predicate both(var bool: b, var bool: x) = b /\ x;
predicate each(array[int] of any $T: a, var int: k) = forall(v in a)(v = k);
function var int: same(var int: n) = n;
function int: small(-1..2: k) = k;`;

/** `meaning` makes the same choices for both items, and `spelling` its own for each. */
class Writer {
  private names = 0;

  constructor(
    private readonly meaning,
    private readonly spelling,
  ) {}

  /** One of several forms. Only that one is worked out, so that both items draw the same numbers. */
  choose = (...forms) => this.meaning.pick(forms)();
  /** The first spelling is the likeliest. */
  spell = (...texts) => (this.spelling.below(2) ? texts[0] : this.spelling.pick(texts));

  index(scope) {
    const i = this.meaning.pick(scope.length > 0 ? scope : ["1", "n"]);
    const index = this.meaning.pick([i, i, i, i, `${i} + 1`, `n + 1 - ${i}`, `${i} div 2`]);
    return this.spell(index, index, index, `(${index}) + ${i} div 4`, `min(${index}, n)`);
  }

  range(scope) {
    const i = scope.at(-1) ?? "2";
    const from = this.meaning.pick(["1", "1", "1", i, `${i} + 1`]);
    const to = this.meaning.pick(["n", "n", "n", "n - 1", `min(${i}, n)`]);
    const plain = `${from}..${to}`;
    const spelt = this.spell(plain, `${from}..<${to} + 1`, `${from}..min(${to}, 2)`, `{k | k in ${plain}}`);
    return this.meaning.pick([spelt, spelt, spelt, spelt, "Low", "S", "index_set(tail)"]);
  }

  fixed(scope) {
    const i = this.index(scope);
    return this.meaning.pick(["0", "1", "-1", "1", `t[${i}]`, `small(${i})`, `(${i}) mod 2`, "n - 2", "min(2..n)"]);
  }

  term(scope, depth) {
    const inner = () => this.term(scope, depth - 1);
    const i = this.index(scope);
    if (depth <= 0) return this.spell(`x[${i}]`, `same(x[${i}])`, `([x[k] | k in 1..n])[${i}]`, `tail[${i} - 1]`);
    return this.choose(
      inner,
      inner,
      () => `(${inner()} ${this.meaning.pick(["+", "-", "*", "div", "mod"])} ${this.fixed(scope)})`,
      () => `(${this.fixed(scope)} ${this.meaning.pick(["div", "mod"])} ${inner()})`,
      () => `${this.meaning.pick(["x", "t", "[1, 0]", "[sum(j in 1..k)(b[j]) | k in 1..n]"])}[${inner()} + 1]`,
      () => {
        const a = inner();
        return this.spell(`abs(${a})`, `max(${a}, -${a})`, `(let { var int: n = ${a} } in abs(n))`);
      },
      () => `(if ${this.condition(scope)} then ${inner()} else ${this.fixed(scope)} endif)`,
      () => {
        const { i, range, where, inside } = this.loop(scope);
        const body = this.term(inside, depth - 1);
        const list = `[${body} | ${i} in ${range} where ${where}]`;
        return this.spell(
          `sum(${list})`,
          `sum(${i} in ${range})(bool2int(${where}) * ${body})`,
          `sum(v in ${list})(v)`,
          `sum(${list} ++ [0])`,
        );
      },
      () => {
        const { i, range, where } = this.loop(scope);
        const list = `[x[${i}] | ${i} in ${range} where ${where}]`;
        return this.spell(`sum(${i} in ${range})(${where})`, `sum(v in ${list})(1)`, `length(${list})`);
      },
      () => {
        const { i, range, where } = this.loop(scope);
        const list = `[x[${i}] | ${i} in ${range} where ${where}]`;
        return this.spell(`count(${list}, 0)`, `count(v in ${list})(v = 0)`, `count(v in ${list})(not (v != 0))`);
      },
    );
  }

  /** Fixed or variable. */
  condition(scope) {
    const i = this.index(scope);
    const fixed = this.meaning.pick([`${i} > 1`, `t[${i}] > 0`, `${i} in Low`, "n > 2", "true"]);
    const variable = this.meaning.pick([`b[${i}]`, `b[${i}]`, `x[${i}] >= 0`, `${i} in S`, "side = left"]);
    return `(${this.meaning.pick([fixed, variable, variable, `${fixed} /\\ ${variable}`, `${fixed} \\/ ${variable}`])})`;
  }

  loop(scope) {
    const i = `i${this.names++}`;
    const inside = [...scope, i];
    return { i, inside, range: this.range(scope), where: this.condition([i]) };
  }

  comparison(a, c) {
    const [is, isNot] = this.meaning.shuffled(
      this.meaning.pick([
        ["=", "!="],
        ["=", "!="],
        ["<=", ">"],
      ]),
    );
    return this.spell(
      `(${a} ${is} ${c})`,
      `(not (${a} ${isNot} ${c}))`,
      `(let { var int: d = ${a} - (${c}) } in d ${is} 0)`,
    );
  }

  quantified(scope, depth) {
    const { i, range, where, inside } = this.loop(scope);
    const body = this.formula(inside, depth - 1);
    return this.spell(
      `forall(${i} in ${range} where ${where})(${body})`,
      `forall(${i} in ${range})(${where} -> ${body})`,
      `forall(${i} in ${range})(if ${where} then ${body} endif)`,
      `forall(k in ${range}, ${i} = k where ${where})(${body})`,
      `forall(k in ${range}, ${i} in k..k where ${where})(${body})`,
      `(not exists(${i} in ${range} where ${where})(not ${body}))`,
    );
  }

  /** The same of each entry of an array. */
  ofEntries(scope) {
    const { i, range, where, inside } = this.loop(scope);
    const [entry, value] = [
      this.meaning.pick([`x[${i}]`, this.term(inside, 0)]),
      this.meaning.pick(["1", this.fixed(scope)]),
    ];
    const list = `[${entry} | ${i} in ${range} where ${where}]`;
    const test = this.meaning.pick(["=", "=", "!=", "<="]);
    return this.spell(
      `forall(${i} in ${range})(${where} -> ${entry} ${test} ${value})`,
      `forall(v in ${list})(v ${test} ${value})`,
      `forall(v in [${value}] ++ array1d(${list}))(v ${test} ${value})`,
      `(let { any: a = ${list} } in forall(v in a)(v ${test} ${value}))`,
      `each(${list}, ${value})`,
    );
  }

  different(scope) {
    const { i, range, where } = this.loop(scope);
    const list = `[x[${i}] | ${i} in ${range} where ${where}]`;
    const pairs = `forall(p, q in [${i} | ${i} in ${range} where ${where}] where p < q)(x[p] != x[q])`;
    return this.spell(`alldifferent(${list})`, pairs);
  }

  formula(scope, depth) {
    const atom = () => this.comparison(this.term(scope, depth), this.fixed(scope));
    if (depth <= 0) return this.choose(atom, atom, () => this.condition(scope));
    const inner = () => this.formula(scope, depth - 1);
    return this.choose(
      atom,
      atom,
      () => this.quantified(scope, depth),
      () => this.ofEntries(scope),
      () => `(not ${inner()})`,
      () => `(${inner()} ${this.meaning.pick(["\\/", "->", "<->"])} ${inner()})`,
      () => {
        const [p, q] = [inner(), inner()];
        return this.spell(`(${p} /\\ ${q})`, `both(${p}, ${q})`, `forall([${p}, ${q}])`, `(not (${p} -> not ${q}))`);
      },
      () => `(if ${this.condition(scope)} then ${inner()} else ${inner()} endif)`,
    );
  }

  item() {
    const loop = () => this.quantified([], 1 + this.meaning.below(2));
    const text = this.choose(
      loop,
      loop,
      loop,
      () => this.ofEntries([]),
      () => this.ofEntries([]),
      () => this.formula([], 2),
      () => this.choose(loop, () => this.different([])),
    );
    return this.spell(text, text, text, text, `(${text}) :: bounds`, `redundant_constraint(${text})`);
  }
}

/** Mostly, what makes the variable conditions hold. */
const ALL_PRESENT = "b[i] /\\ i in S /\\ side = left /\\ x[i] >= 0";
const SMALL = [ALL_PRESENT, ALL_PRESENT, ALL_PRESENT, "b[i]", "not b[i]", "x[i] = 1"];

/** The text of the model without some items, and the size to prove it at. */
export function randomModel(seed) {
  const random = new Random(seed);
  const meaning = random.below(2 ** 31);
  const items = new Map([
    ["first", new Writer(new Random(meaning), random).item()],
    ["second", new Writer(new Random(meaning), random).item()],
    ["small", `forall(i in 1..min(n, 2))(${random.pick(SMALL)})`],
  ]);
  const text = (without = []) => {
    const kept = [...items].filter(([name]) => !without.includes(name));
    return [DECLARATIONS, ...kept.map(([name, item]) => `constraint :: "${name}" ${item};`), "solve satisfy;"].join(
      "\n",
    );
  };
  return { text, given: 1 + random.below(2) };
}

export const randomData = (n, random) => ({ n, t: Array.from({ length: n }, () => random.below(4) - 1) });

export const definitionsOf = (data) =>
  Object.entries(data).map(([name, value]) => `${name} = ${JSON.stringify(value)}`);
