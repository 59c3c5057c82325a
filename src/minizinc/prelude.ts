/**
 * Definitions that take the place of the library's. The FlatZinc built-ins have none there. The others have one that
 * needs local variables or grows with the domains; these mean the same without.
 */

const BINARY: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "var int": { int_eq: "=", int_ne: "!=", int_le: "<=", int_lt: "<" },
  "var bool": { bool_eq: "<->", bool_not: "xor", bool_le: "->", bool_lt: "<" },
  "var set of int": {
    set_eq: "=",
    set_ne: "!=",
    set_le: "<=",
    set_lt: "<",
    set_subset: "subset",
    set_superset: "superset",
  },
};

const FUNCTIONAL: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "var int": {
    int_plus: "+",
    int_times: "*",
    int_div: "div",
    int_mod: "mod",
    int_pow: "^",
    int_min: "`min`",
    int_max: "`max`",
  },
  "var bool": { bool_and: "/\\", bool_or: "\\/", bool_xor: "xor" },
  "var set of int": { set_union: "union", set_intersect: "intersect", set_diff: "diff", set_symdiff: "symdiff" },
};

const withReified = (name: string, parameters: string, body: string): string =>
  `predicate ${name}(${parameters}) = ${body};\npredicate ${name}_reif(${parameters}, var bool: r) = r <-> (${body});`;

const each = (table: typeof BINARY, define: (type: string, name: string, operator: string) => string): string[] =>
  Object.entries(table).flatMap(([type, named]) =>
    Object.entries(named).map(([name, operator]) => define(type, name, operator)),
  );

const LINEAR = "array[int] of int: a, array[int] of var int: x, var int: c";
const WEIGHTED = "sum(i in 1..length(x))(array1d(a)[i] * array1d(x)[i])";

const FLATZINC = [
  ...each(BINARY, (type, name, operator) => withReified(name, `${type}: a, ${type}: b`, `a ${operator} b`)),
  ...each(
    FUNCTIONAL,
    (type, name, operator) => `predicate ${name}(${type}: a, ${type}: b, ${type}: c) = c = (a ${operator} b);`,
  ),
  ...Object.entries({ int_lin_eq: "=", int_lin_ne: "!=", int_lin_le: "<=", bool_lin_eq: "=", bool_lin_le: "<=" }).map(
    ([name, operator]) => withReified(name, LINEAR, `${WEIGHTED} ${operator} c`),
  ),
  ...["int", "bool", "set", "var_int", "var_bool", "var_set"].map(
    (type) => `predicate array_${type}_element(var int: i, array[int] of any $T: x, any $T: y) =
      ${type.endsWith("bool") ? "i in 1..length(x) /\\" : ""} y = array1d(x)[i];`,
  ),
  withReified("set_in", "var int: x, var set of int: s", "x in s"),
  withReified("bool_clause", "array[int] of var bool: x, array[int] of var bool: y", "exists(x) \\/ not forall(y)"),
].join("\n");

export const PRELUDE: string = String.raw`${FLATZINC}
predicate bool_xor(var bool: a, var bool: b) = a xor b;
function var bool: bool_not(var bool: a) = not a;
predicate bool2int(var bool: a, var int: b) = b = a;
predicate int_abs(var int: a, var int: b) = b = abs(a);
predicate set_card(var set of int: s, var int: n) = n = card(s);
predicate array_bool_and(array[int] of var bool: x, var bool: r) = r <-> forall(x);
predicate array_bool_or(array[int] of var bool: x, var bool: r) = r <-> exists(x);
predicate array_bool_xor(array[int] of var bool: x) = sum(x) mod 2 = 1;
predicate array_int_maximum(var int: m, array[int] of var int: x) = m = max(x);
predicate array_int_minimum(var int: m, array[int] of var int: x) = m = min(x);
% Every model that is compiled for Gecode can use this one.
predicate bool_sum_eq(array[int] of var bool: x, var int: n) = sum(x) = n;
predicate clause(array[$T] of var bool: x, array[$U] of var bool: y) = exists(x) \/ not forall(y);
predicate xorall(array[$T] of var bool: x) = sum(x) mod 2 = 1;
predicate iffall(array[$T] of var bool: x) = sum(x) mod 2 = 0;

% The node that is reached from a node after k steps, for k from 1 to n.
function array[int] of var int: propred_walk(array[int] of var int: next, var int: node, int: n) =
  if n = 1 then [next[node]]
  else
    let { any: first = propred_walk(next, node, n div 2) }
    in first ++ propred_walk(next, first[n div 2], n - n div 2)
  endif;

% In a permutation, a walk that does not come back to its start early visits every node.
predicate fzn_circuit(array[int] of var int: x) =
  let { set of int: S = index_set(x) } in
  card(S) = 0 \/ (
    card(S) > 1 /\ forall(i in S)(x[i] in S /\ x[i] != i) /\ all_different(x) /\
    forall(node in propred_walk(x, min(S), card(S) - 1))(node != min(S))
  );

% Every node that is no loop lies on the walk from the last such node.
predicate fzn_subcircuit(array[int] of var int: x) =
  let { set of int: S = index_set(x) } in
  card(S) = 0 \/ (
    forall(i in S)(x[i] in S) /\ all_different(x) /\
    let {
      any: start = max(i in S)(if x[i] != i then i else min(S) endif);
      any: walk = propred_walk(x, start, card(S));
    } in forall(i in S)(x[i] = i \/ exists(node in walk)(node = i))
  );

% The load is highest when some task starts.
predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  let { set of int: Tasks = {i | i in index_set(s) where ub(r[i]) > 0 /\ ub(d[i]) > 0} } in
  (length(s) = 0 \/ b >= 0) /\
  forall(j in Tasks)(
    (d[j] > 0) * r[j] + sum(i in Tasks where i != j)((s[i] <= s[j] /\ s[j] < s[i] + d[i]) * r[i]) <= b
  );
`;
