% Example 18 of Choi, Lee and Stuckey (CP 2003). The channel is restrictive, so Theorem 17 does not apply.
% cY is propagation redundant all the same: cX takes 2 from x[0] and x[1], so the channel takes 0 and 1 from y[2].
include "inverse.mzn";

array[0..2] of var 0..2: x;
array[0..2] of var 0..2: y;

constraint :: "cX" x[0] + x[1] < 2;
constraint :: "cY" y[2] = 2;
constraint :: "xy" inverse(x, y);

solve :: int_search(x, first_fail, indomain_min) satisfy;
