% A knight visits every square of an n by n board once, starting in a corner.
include "alldifferent.mzn";

int: n;
array[1..n*n] of var 0..n*n-1: square;

constraint :: "start" square[1] = 0;
constraint :: "once" alldifferent(square);
constraint :: "jump" forall(i in 1..n*n-1)(
  abs(square[i] div n - square[i+1] div n) * abs(square[i] mod n - square[i+1] mod n) = 2
);

solve :: int_search(square, input_order, indomain_min) satisfy;
