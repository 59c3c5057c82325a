% Balanced academic curriculum (CSPLib problem 30): give each course a period so that the heaviest period is light.
% Two viewpoints joined by a set channel, as in section 6.3 of Choi, Lee and Stuckey (CP 2003).
int: courses;
int: periods;
int: min_load;
int: max_load;
int: min_courses;
int: max_courses;

set of int: Course = 1..courses;
set of int: Period = 0..periods-1;

array[Course] of int: credits;
array[int, 1..2] of Course: before;  % each row is a course and one that must come later

array[Course] of var Period: x;           % the period of each course
array[Period] of var set of Course: S;    % the courses of each period
array[Period] of var 0..sum(credits): l;  % the load of each period
array[Period] of var 0..courses: q;       % the number of courses in each period
var 0..sum(credits): u = max(l);

constraint :: "B1" forall(j in Period)(
  min_load <= l[j] /\ l[j] <= max_load /\ min_courses <= q[j] /\ q[j] <= max_courses
);
constraint :: "B2" sum(l) = sum(credits) /\ sum(q) = courses;

constraint :: "BX1" forall(j in Period)(sum(i in Course)((x[i] = j) * credits[i]) = l[j]);
constraint :: "BX2" forall(j in Period)(sum(i in Course)(x[i] = j) = q[j]);
constraint :: "BX3" forall(r in index_set_1of2(before))(x[before[r,1]] < x[before[r,2]]);

constraint :: "BS1" forall(i, j in Period where i < j)(S[i] intersect S[j] = {});
constraint :: "BS2" forall(j in Period)(sum(i in S[j])(credits[i]) = l[j]);
constraint :: "BS3" forall(j in Period)(card(S[j]) = q[j]);
constraint :: "BS4" forall(r in index_set_1of2(before), k in 1..periods-1, h in 0..k)(
  before[r,1] in S[k] -> not (before[r,2] in S[h])
);

constraint :: "xS" forall(i in Course, j in Period)(x[i] = j <-> i in S[j]);

solve :: int_search(x, first_fail, indomain_min) minimize u;
