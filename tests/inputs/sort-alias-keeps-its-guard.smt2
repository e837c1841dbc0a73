; expect: unsat
(define-sort Height () Level)
(define-sort Links (T) (Array Int T))
(declare-const h Height)
(declare-const A (Links Addr))
(define-const below Bool (< h 0))
(assert below)
(check-sat)
