% The Boolean queens with an integer view that takes over every constraint.
include "alldifferent.mzn";
int: n;
array[0..n-1, 0..n-1] of var 0..1: z;
array[0..n-1] of var 0..n-1: x :: no_output;
constraint forall(i, j in 0..n-1)(x[i] = j <-> z[i,j] = 1);
constraint alldifferent(x) /\ alldifferent([x[i] - i | i in 0..n-1]) /\ alldifferent([x[i] + i | i in 0..n-1]);
solve :: int_search(x, first_fail, indomain_min) satisfy;
