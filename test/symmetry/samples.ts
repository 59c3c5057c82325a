/** Small models whose proof folders have, between them, every stored field that is about symmetry. */

const vans = (capacity, order, goal = "satisfy") => `array[1..3] of int: capacity = [${capacity}];
  set of int: Van = 1..3; array[Van] of var 0..2: load; constraint forall(v in 1..3)(load[v] <= capacity[v]); constraint sum(load) <= 3;
  constraint symmetry_breaking_constraint(${order}); solve ${goal};`;

export const SYMMETRY_SAMPLES = {
  classes: { text: vans([2, 2, 1], "load[1] >= load[2]") },
  losing: {
    text: vans([1, 1, 2], "load[2] >= load[3]", "maximize sum(v in 1..3)(load[v] * load[v])").replace("<= 3;", "<= 2;"),
  },
  copies: { text: vans([1, 1, 2], "load[2] >= load[3]") },
  plain: {
    text: `array[1..2] of var 0..2: x; constraint sum(x) <= 2; constraint x[1] < x[2]; solve maximize min(x);`,
  },
  rows: {
    text: `set of int: Row = 1..2; array[Row, 1..2] of var 0..2: m; constraint forall(r in Row)(sum(m[r, ..]) = 3);
      constraint forall(r in Row)(m[r, 1] < m[r, 2]);`,
  },
  exchanged: {
    text: `var 0..2: a; var 0..2: b; constraint a + b = 2; constraint symmetry_breaking_constraint(a <= b);`,
  },
  shifted: {
    text: `array[1..2] of var 0..2: x; var 0..20: total = 3 * x[1] + 2 * x[2]; constraint x[1] + x[2] <= 3;
      constraint symmetry_breaking_constraint(x[2] = 0 \\/ x[1] = 2); solve maximize total;`,
  },
  mirrored: {
    text: `array[1..3] of var 0..3: mark; constraint mark[1] < mark[2] /\\ mark[2] < mark[3];
      constraint symmetry_breaking_constraint(mark[2] - mark[1] <= mark[3] - mark[2]); solve minimize mark[3];`,
  },
  chained: {
    text: `array[1..3] of var 0..2: x; var 0..2: y; constraint forall(i in 1..2)(x[i] + y = x[i + 1] + y); constraint sum(x) + y = 4;`,
  },
};
