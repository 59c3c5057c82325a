% Prints the objective after a model's own output. The `_` keeps its variables from becoming output, which Gecode's own search goes by.
any: bench_objective = if true then 0 + _objective else _ endif;
output :: "objective" ["\n_objective = \(bench_objective);\n"];
