int: n;
array[0..n - 1] of var 0..n: s;
constraint :: "counts" forall(i in 0..n - 1)(s[i] = sum(j in 0..n - 1)(s[j] = i));
constraint :: "known" sum(s) = n;
constraint :: "weighted" sum(i in 0..n - 1)(i * s[i]) = n;
solve satisfy;
