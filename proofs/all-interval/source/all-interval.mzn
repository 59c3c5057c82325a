% All-interval series (CSPLib problem 7): order 0..n-1 so that the gaps between neighbours all differ.
% Two viewpoints joined by permutation channels, as in section 6.1 of Choi, Lee and Stuckey (CP 2003).
include "inverse.mzn";

int: n;

array[0..n-1] of var 0..n-1: x;  % the number at each position
array[0..n-2] of var 0..n-2: u;  % the gap after each position, less one
array[0..n-1] of var 0..n-1: y;  % the position of each number
array[0..n-2] of var 0..n-2: v;  % the position of each gap

constraint :: "IX1"
  forall(i, j in 0..n-1 where i < j)(x[i] != x[j]) /\
  forall(i, j in 0..n-2 where i < j)(u[i] != u[j]);
constraint :: "IX2" forall(i in 0..n-2)(u[i] = abs(x[i] - x[i+1]) - 1);

constraint :: "IY1"
  forall(i, j in 0..n-1 where i < j)(y[i] != y[j]) /\
  forall(i, j in 0..n-2 where i < j)(v[i] != v[j]);
constraint :: "IY2" forall(i, j in 0..n-1 where i < j)(
  (y[i] - y[j] = 1 -> v[j-i-1] = y[j]) /\
  (y[j] - y[i] = 1 -> v[j-i-1] = y[i])
);
constraint :: "IY3" abs(y[0] - y[n-1]) = 1 /\ v[n-2] = min(y[0], y[n-1]);

constraint :: "xy" inverse(x, y);
constraint :: "uv" inverse(u, v);

solve :: int_search(y, first_fail, indomain_min) satisfy;
