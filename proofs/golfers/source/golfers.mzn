% Social golfers (CSPLib problem 10): split the players into equal groups each week so that no two meet twice.
% A set channel joins the two viewpoints.
int: groups;
int: size;
int: weeks;

set of int: Player = 0..groups*size-1;
set of int: Group = 0..groups-1;
set of int: Week = 0..weeks-1;

array[Week, Player] of var Group: x;         % the group of each player
array[Week, Group] of var set of Player: S;  % the players of each group

constraint :: "GX1" forall(w in Week, g in Group)(sum(p in Player)(x[w,p] = g) = size);
constraint :: "GX2" forall(p, r in Player where p < r)(sum(w in Week)(x[w,p] = x[w,r]) <= 1);
constraint :: "GX3" forall(p in Player)(x[0,p] = p div size);  % players are interchangeable, so fix the first week

constraint :: "GS1" forall(w in Week, g, h in Group where g < h)(S[w,g] intersect S[w,h] = {});
constraint :: "GS2" forall(w in Week, g in Group)(card(S[w,g]) = size);
constraint :: "GS3" forall(v, w in Week where v < w, g, h in Group)(card(S[v,g] intersect S[w,h]) <= 1);

constraint :: "xS" forall(w in Week, p in Player, g in Group)(x[w,p] = g <-> p in S[w,g]);

solve :: int_search(array1d(x), first_fail, indomain_min) satisfy;
