(set-logic QF_LIA)
(set-info :status unsat)
; each unknown is what one variable adds to a sum of the premises
(declare-const v0 Int)
(assert (<= v0 (- 3)))
(declare-const v1 Int)
(assert (<= v1 (- 3)))
(declare-const v2 Int)
(assert (<= v2 5))
(declare-const v3 Int)
(assert (<= v3 (- 6)))
; the conclusion, denied
(assert (or (>= (+ 0 0 v0 v1 v2 v3) (- 2)) (>= (+ 0 0 ) 1)))
(check-sat)
