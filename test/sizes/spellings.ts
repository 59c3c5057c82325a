/** The paper's three models as others write them: renamed, shifted, reordered and respelled. */

export const ALL_INTERVAL = {
  data: ["len = 5"],
  text: String.raw`
include "globals.mzn";
int: len;
set of int: Pos = 1..len; set of int: Gap = 1..len-1;
array[Pos] of var Pos: place; array[Gap] of var Gap: at;
array[Pos] of var Pos: series; array[Gap] of var Gap: gap;
constraint :: "uv" forall(a, b in Gap)(at[b] = a <-> gap[a] = b);
constraint :: "IY2" forall(a in Pos, b in a+1..len)(
  (place[a] = place[b] + 1 -> at[b-a] = place[b]) /\ (place[b] - place[a] != 1 \/ at[b-a] = place[a]));
constraint :: "IY1" alldifferent(place) :: value_propagation /\ forall(a, b in Gap where a != b)(at[a] != at[b]);
constraint :: "xy" forall(a, b in Pos)(series[a] = b <-> place[b] = a);
constraint :: "IX2" forall(k in 2..len)(abs(series[k] - series[k-1]) = gap[k-1]);
constraint :: "IX1" forall(a in 1..len-1, b in a+1..len)(series[a] != series[b]);
solve satisfy;
`,
};

export const QUEENS = {
  data: ["size = 5"],
  text: String.raw`
int: size;
set of int: R = 1..size;
array[R,R] of var bool: board; array[R] of var R: queen;
constraint :: "link" forall(r, c in R)(board[r,c] = (queen[r] = c));
constraint :: "QZ4" forall(d in 2-size..size-2 where d != 0)(sum(r, c in R where r - c = d)(bool2int(board[r,c])) <= 1)
  /\ forall(s in 3..2*size-1)(1 >= sum([board[r,s-r] | r in R where s-r in R]));
constraint :: "QZ3" sum(r in R)(board[r,r]) < 2 /\ count(r in R)(board[r,size+1-r]) <= 1;
constraint :: "QZ2" forall(c in R)(sum(col(board, c)) = 1);
constraint :: "QZ1" forall(r in R)(sum(board[r,..]) = 1);
constraint :: "QX2" forall(r, s in R where r < s)(abs(queen[r] - queen[s]) != s - r);
constraint :: "QX1" forall(r, s in R where r < s)(queen[r] != queen[s]);
solve satisfy;
`,
};

export const CURRICULUM = {
  data: ["Course = {a, b, c, d}; np = 3; cr = [1, 2, 3, 2]; pre = [| a, b | a, c |]"],
  text: String.raw`
include "globals.mzn";
enum Course; int: np; set of int: P = 1..np;
array[Course] of int: cr; array[int,1..2] of Course: pre;
constraint :: "positive" assert(forall(c in Course)(cr[c] > 0), "credits");
int: total = sum(cr);
array[P] of var set of Course: S; array[Course] of var P: x;
array[P] of var 0..total: load; array[P] of var 0..card(Course): cnt;
constraint :: "ch" int_set_channel(x, S);
constraint :: "BS4" forall(r in index_set_1of2(pre))(let { Course: a = pre[r,1]; Course: b = pre[r,2] } in
  forall(k in 2..np, h in 1..k)(not (a in S[k] /\ b in S[h])));
constraint :: "BS3" forall(p in P)(cnt[p] = card(S[p]));
constraint :: "BS2" forall(p in P)(load[p] = sum(c in S[p])(cr[c]));
constraint :: "BS1" all_disjoint(S);
constraint :: "BS1b" forall(p, q in P where p < q)(card(S[p] intersect S[q]) = 0);
constraint :: "BS5" partition_set(S, Course);
constraint :: "BX3" forall(r in index_set_1of2(pre))(x[pre[r,2]] > x[pre[r,1]]);
constraint :: "BX2" forall(p in P)(count(x, p, cnt[p]));
constraint :: "BX1" forall(p in P)(load[p] = sum([cr[c] * bool2int(x[c] = p) | c in Course]));
solve minimize max(load);
`,
};

/** Three viewpoints with offsets between them, one defined by another, and indices that the data may put out of range. */
export const VIEWPOINTS = {
  data: ["m = 4; n = 3; np = 2; t = [1, 2, 3, 2]; R = [| 1, 2 | 1, 3 |]"],
  text: `
int: m; int: n; int: np;
array[1..m] of int: t; array[1..np,1..2] of int: R;
array[1..m] of var 1..n: x;
array[1..n,1..m] of var 0..1: b = array2d(1..n, 1..m, [bool2int(x[c] = p) | p in 1..n, c in 1..m]);
array[0..n-1] of var set of 0..m-1: S;
array[1..n] of var 0..sum(i in 1..m)(t[i]): l;
constraint :: "xS" forall(p in 1..n, c in 1..m)(x[c] = p <-> c-1 in S[p-1]);
constraint :: "LX" forall(p in 1..n)(sum(c in 1..m where x[c] = p)(t[c]) = l[p]);
constraint :: "B1" forall(c in 1..m)(sum(p in 1..n)(b[p,c]) = 1);
constraint :: "LS" forall(p in 0..n-1)(sum(c in S[p])(t[c+1]) = l[p+1]);
constraint :: "BX3" forall(r in 1..np)(x[R[r,1]] < x[R[r,2]]);
constraint :: "BS4" forall(r in 1..np, k in 1..n-1, h in 0..k)(R[r,1]-1 in S[k] -> not (R[r,2]-1 in S[h]));
constraint :: "U" array_union(S) = 0..m-1;
solve satisfy;
`,
};

export const LANGFORD = {
  data: ["n = 4"],
  text: `
include "globals.mzn";
int: n;
array[1..n,1..2] of var 1..2*n: x; array[1..2*n] of var 1..2*n: y;
constraint :: "LX2" forall(i in 1..n)(x[i,2] = x[i,1] + i + 1);
constraint :: "LY2" forall(i in 1..n, p in 1..2*n)(y[p] = 2*i-1 -> y[p+i+1] = 2*i);
constraint :: "LX1" forall(i,j in 1..n, a, b in 1..2 where i<j)(x[i,a] != x[j,b]);
constraint :: "xy" inverse(array1d(x),y);
solve satisfy;
`,
};
