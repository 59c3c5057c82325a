int: n;
array[1..n] of int: weight = [7 * i mod 23 + 1 | i in 1..n];
array[1..n] of var 1..8: bin;
array[1..8] of var 0..sum(weight) div 6: load;
constraint :: "loads" forall(b in 1..8)(load[b] = sum(i in 1..n where bin[i] = b)(weight[i]));
constraint :: "known" sum(load) = sum(weight);
solve satisfy;
