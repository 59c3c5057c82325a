% A kiln must warm up before it fires, and cool down before it is opened.
enum State = {Open, Warm, Fire, Cool};
int: hours;
array[1..hours] of var State: kiln;

constraint :: "warm up" forall(h in 2..hours)(kiln[h] = Fire -> kiln[h-1] in {Warm, Fire});
constraint :: "cool down" forall(h in 2..hours)(kiln[h] = Open -> kiln[h-1] in {Cool, Open});

solve satisfy;
