(set-logic QF_LIA)
(set-info :status unsat)
(declare-const v0 Int)
(assert (and (<= 0 v0) (<= v0 3)))
(assert (<= v0 1))
(assert 
  (= v0 2))
(check-sat)
