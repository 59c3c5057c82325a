(set-logic QF_LIA)
(set-info :status unsat)
(declare-const v0 Bool)
(declare-const v1 Bool)
(assert (<= (+ (ite v0 1 0) (ite v1 1 0)) 1))
(assert 
  (and v0 v1))
(check-sat)
