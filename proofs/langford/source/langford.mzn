% Langford's problem (CSPLib problem 24): arrange two copies of each of 1..n so that d others stand between the two d's.
% Tile 2(d-1) is the first copy of d and tile 2d-1 the second. A permutation channel joins the two viewpoints.
include "inverse.mzn";

int: n;

set of int: Tile = 0..2*n-1;
set of int: Position = 0..2*n-1;

array[Tile] of var Position: x;  % the position of each tile
array[Position] of var Tile: y;  % the tile at each position

constraint :: "LX1" forall(i, j in Tile where i < j)(x[i] != x[j]);
constraint :: "LX2" forall(d in 1..n)(x[2*d-1] = x[2*d-2] + d + 1);

constraint :: "LY1" forall(i, j in Position where i < j)(y[i] != y[j]);
constraint :: "LY2" forall(d in 1..n, p in 0..2*n-d-2)(
  (y[p] = 2*d-2 -> y[p+d+1] = 2*d-1) /\
  (y[p+d+1] = 2*d-1 -> y[p] = 2*d-2)
);
constraint :: "LY3" forall(d in 1..n, p in 2*n-d-1..2*n-1)(y[p] != 2*d-2);

constraint :: "xy" inverse(x, y);

solve :: int_search(x, first_fail, indomain_min) satisfy;
