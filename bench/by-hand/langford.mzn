% Langford's problem with the place of each tile beside the tile of each place, searched on both.
include "inverse.mzn";
int: n;
array[1..2*n] of var 1..2*n: tile;
array[1..2*n] of var 1..2*n: place :: no_output;
constraint inverse(tile, place) :: domain;
constraint forall(d in 1..n)((place[2*d] = place[2*d-1] + d + 1) :: domain);
solve :: int_search(tile ++ place, first_fail, indomain_min) satisfy;
