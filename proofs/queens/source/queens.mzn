% Place n queens on an n by n board so that no two attack each other.
% Two viewpoints joined by a Boolean channel, as in section 6.2 of Choi, Lee and Stuckey (CP 2003).
int: n;

array[0..n-1] of var 0..n-1: x;        % the column of the queen in each row
array[0..n-1, 0..n-1] of var 0..1: z;  % whether each square holds a queen

constraint :: "QX1" forall(i, j in 0..n-1 where i < j)(x[i] != x[j]);
constraint :: "QX2" forall(i, j in 0..n-1 where i < j)(x[i] - i != x[j] - j /\ x[i] + i != x[j] + j);

constraint :: "QZ1" forall(i in 0..n-1)(sum(j in 0..n-1)(z[i,j]) = 1);
constraint :: "QZ2" forall(j in 0..n-1)(sum(i in 0..n-1)(z[i,j]) = 1);
constraint :: "QZ3" sum(i in 0..n-1)(z[i,i]) <= 1 /\ sum(i in 0..n-1)(z[i,n-1-i]) <= 1;
constraint :: "QZ4" forall(k in 1..n-1)(
  sum(j in 0..n-1-k)(z[j,j+k]) <= 1 /\
  sum(j in 0..n-1-k)(z[j+k,j]) <= 1 /\
  sum(j in 0..n-1-k)(z[j,n-1-j-k]) <= 1 /\
  sum(j in 0..n-1-k)(z[j+k,n-1-j]) <= 1
);

constraint :: "xz" forall(i, j in 0..n-1)(x[i] = j <-> z[i,j] = 1);

solve :: int_search(x, first_fail, indomain_min) satisfy;
