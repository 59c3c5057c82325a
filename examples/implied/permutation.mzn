include "alldifferent.mzn";
int: n;
array[1..n] of var 1..n: x;
constraint :: "distinct" alldifferent(x);
constraint :: "known" sum(x) = n * (n + 1) div 2;
solve satisfy;
