/** Random small models, in the layouts and with the declarations that make editing their text hard. */
import type { Dice } from "../oracle/terms.js";

export interface Written {
  /** The model is `model.mzn`. */
  readonly files: Record<string, string>;
  /** The data that it is changed with, and other data. */
  readonly data: readonly [string, string];
}

const isWordy = (char: string): boolean => /[\w']/.test(char);
const isSign = (char: string): boolean => /[-+*/\\<>=!:.|]/.test(char);

/** The text has a blank between any two tokens. They are joined again at random. */
function laidOut(dice: Dice, text: string, style: number): string {
  const gaps = [[""], [" "], ["", "", " ", "\n", "\t", " /* c; */ ", " % c /\\ d\n"]][style];
  return text.split(" ").reduce((done, token) => {
    const [gap, last] = [dice.pick(gaps), done.at(-1) ?? " "];
    const joins = [isWordy, isSign].some((is) => is(last) && is(token[0]));
    return done + (gap === "" && joins ? " " : gap) + token;
  }, "");
}

const DECLARATIONS = [
  "int : n ;",
  "enum C = { R , G , B } ;",
  "enum D = { P , Q } ;",
  "array [ 1 .. n ] of var 0 .. 3 : x ;",
  "var C : c ;",
  "var D : d ;",
  "var 0 .. 4 : z ;",
  "var bool : b ;",
  "array [ C ] of int : w = [ 2 , 0 , 1 ] ;",
];
/** Each declares `t` or `u`. */
const ALIASES = [
  ["var int : t = c ;", "var C : t = c ;", "var 1 .. 3 : t = c ;", "var int : t = z ;", "var 0 .. 2 : t = z ;"],
  [
    "array [ 1 .. 2 ] of var int : u = [ c , z ] ;",
    "array [ 1 .. 2 ] of var C : u = [ c , c ] ;",
    "array [ 1 .. 2 ] of var int : u = [ x [ 2 ] , x [ 1 ] + 1 ] ;",
    "array [ 1 .. 2 ] of var 0 .. ub ( z ) : u = [ z , x [ 1 ] ] ;",
  ],
];
const PREDICATES = [
  "predicate below ( var int : p , var int : q ) = p <= ub ( q ) ;",
  "predicate odd ( var int : p ) = exists ( v in dom ( p ) where v mod 2 = 1 ) ( p = v ) ;",
  "predicate less ( var int : p , var int : q ) = let { var lb ( p ) .. ub ( p ) : r = p } in r < q ;",
];
const TERMS = ["x [ 1 ]", "x [ 2 ]", "x [ n ]", "z", "z", "t", "t", "c", "d", "u [ 1 ]", "u [ 2 ]"];

/** Constraints of which the later ones tend to follow from the first. */
function family(dice: Dice, reflects: boolean): string[] {
  const [p, q, r] = dice.several(TERMS, 3);
  const k = dice.between(1, 3);
  const plain = [
    [`${p} < ${q}`, `${q} > ${p}`, `${p} != ${q}`],
    [`${p} < ${q} /\\ ${q} < 4`, `${p} <= 2`],
    [`${p} + ${q} = ${r}`, `${p} + ${q} <= ${r}`],
    [`abs ( ${p} - ${q} ) = ${r}`, `${p} - ${q} <= ${r}`],
    [`( ${p} ) mod 2 = ( ${q} )`, `${q} <= 1`, `${q} <= ${p}`],
    ["forall ( i in 1 .. n - 1 ) ( x [ i ] < x [ i + 1 ] )", "x [ 1 ] < x [ n ]"],
    ["alldifferent ( x )", "x [ 1 ] != x [ 2 ]", "forall ( i , j in 1 .. n where i < j ) ( x [ i ] != x [ j ] )"],
    ["forall ( i in 1 .. n , j in i + 1 .. n ) ( x [ i ] != x [ j ] )", "x [ 2 ] != x [ 1 ]"],
    [`b <-> ${p} != ${q}`, `b \\/ ${p} = ${q}`],
    [`w [ c ] + ${p} = ${q}`, `${p} <= ${q}`],
    [`${p} = ${q}`, `${q} >= ${p}`],
    ["c != G", `x [ ${p} ] >= 1`, `${p} <= n`],
    [`${p} <= ${k}`, `${p} < ${k + 2}`],
    [`${p} + ${q} <= ${k}`, `${q} <= ${k}`],
    [`less ( ${p} , ${q} )`, `odd ( ${r} )`, `${p} <= ${q}`],
  ];
  const reading = [
    [`${p} <= ub ( ${q} )`],
    [`below ( ${p} , ${q} )`],
    [`${p} > lb ( ${q} )`],
    [`${p} in dom ( ${q} )`],
    [`${p} < dom_size ( ${q} )`],
    [`${p} >= lb_array ( x )`],
    [`${p} < ub ( ${q} + ${r} )`],
    [`if is_fixed ( ${q} ) then ${p} = fix ( ${q} ) else ${p} >= 0 endif`],
    [`forall ( v in dom ( ${q} ) ) ( ${q} = v -> ${p} != v )`],
    [`forall ( v in dom ( ${q} ) ) ( ${p} != v + 2 )`],
  ];
  return dice.pick(reflects ? reading : plain).filter((_, i) => i === 0 || dice.chance(75));
}

export function randomLayout(dice: Dice): Written {
  const style = dice.between(0, 2);
  const readers = dice.chance(40) ? dice.between(1, 2) : 0;
  const families = Array.from({ length: dice.between(1, 3) + readers }, (_, i) => family(dice, i < readers));
  const bodies = dice.several(families.flat(), Infinity).map((body) => (dice.chance(40) ? `( ${body} )` : body));
  if (bodies.length > 2 && dice.chance(40)) bodies.splice(0, 2, `( ${bodies[0]} ) /\\ ( ${bodies[1]} )`);
  const constraints = bodies.map((body, i) => `constraint ${dice.chance(30) ? `:: "c${i}" ` : ""}${body} ;`);
  const declarations = [...DECLARATIONS, ...ALIASES.map((forms) => dice.pick(forms)), ...PREDICATES];
  const included = dice.chance(30) ? constraints.splice(dice.between(0, constraints.length - 1), 2) : [];
  const main = [...(dice.chance(50) ? [...declarations, ...constraints] : [...constraints, ...declarations])];
  main.splice(dice.between(0, main.length), 0, "solve satisfy ;");
  if (included.length > 0) main.splice(dice.between(0, main.length), 0, 'include "part.mzn" ;');
  const lineEnd = dice.pick(["\n", "\n", "\r\n"]);
  const textOf = (items: string[]): string =>
    items
      .map((item) => laidOut(dice, item, style))
      .join(style === 0 ? "" : "\n")
      .replace(/;$/, dice.pick([";", ";\n", "", " % the end"]))
      .replaceAll("\n", lineEnd);
  const files = { "model.mzn": textOf(['include "alldifferent.mzn" ;', ...main]) };
  return {
    files: included.length > 0 ? { ...files, "part.mzn": textOf(included) } : files,
    data: dice.pick([
      ["n = 2;", "n = 3;"],
      ["n = 3;", "n = 2;"],
    ]),
  };
}
