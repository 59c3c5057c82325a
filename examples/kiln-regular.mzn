% kiln.mzn as an automaton, with one slip in its table. The last row is the start.
include "regular.mzn";
enum State = {Open, Warm, Fire, Cool};
int: hours;
array[1..hours] of var State: kiln;

constraint :: "cycle" regular(kiln, 5, 4, [| 1,2,0,4 | 0,2,3,4 | 1,2,3,4 | 1,2,0,4 | 1,2,3,4 |], 5, 1..5);

solve satisfy;
