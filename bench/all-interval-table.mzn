% The reduced all-interval model, with IX2 as a table so that Gecode propagates it to domain consistency.
include "inverse.mzn";
include "table.mzn";

int: n;

array[0..n-1] of var 0..n-1: x;
array[0..n-2] of var 0..n-2: u;
array[0..n-1] of var 0..n-1: y;
array[0..n-2] of var 0..n-2: v;

array[int, 1..3] of int: gaps =
  array2d(1..n*(n-1), 1..3, [[a, b, abs(a - b) - 1][k] | a, b in 0..n-1 where a != b, k in 1..3]);

constraint :: "IX2" forall(i in 0..n-2)(table([x[i], x[i+1], u[i]], gaps));
constraint :: "IY3" abs(y[0] - y[n-1]) = 1 /\ v[n-2] = min(y[0], y[n-1]);
constraint :: "xy" inverse(x, y);
constraint :: "uv" inverse(u, v);

solve :: int_search(y, first_fail, indomain_min) satisfy;

output [];
