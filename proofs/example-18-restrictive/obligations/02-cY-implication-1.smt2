(set-logic QF_LIA)
(set-info :status unsat)
; each unknown is what one variable adds to a sum of the premises
(declare-const v0 Int)
(assert (<= v0 (- 2)))
(declare-const v1 Int)
(assert (<= v1 (- 2)))
(declare-const v2 Int)
(assert (<= v2 3))
; the conclusion, denied
(assert (>= (+ 0 0 v0 v1 v2) 0))
(check-sat)
