(set-logic QF_LIA)
(set-info :status unsat)
(declare-const v0 Int)
(assert (and (<= 0 v0) (<= v0 2)))
(assert (= v0 0))
(assert 
  (= v0 1))
(check-sat)
