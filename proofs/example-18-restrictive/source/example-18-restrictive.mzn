% Why Theorem 17 needs an unrestrictive channel: cX and the channel entail cY, yet cY is not propagation redundant.
% With x[0] and x[1] in {0, 1}, nothing else takes 2 and 3 from y[0].
include "inverse.mzn";

array[0..3] of var 0..3: x;
array[0..3] of var 0..3: y;

constraint :: "cX" x[0] + x[1] < 2;
constraint :: "cY" y[0] < 2;
constraint :: "xy" inverse(x, y);

solve :: int_search(x, first_fail, indomain_min) satisfy;
