; Equal heaps under an `ite`, which can only be compared by their walks.
; One needed premise is left out.
(set-logic TSL)
(set-info :status sat)
(define-fun next ((m Mem) (a Addr) (l Int)) Addr (select (cell.arr (rd m a)) l))
(declare-const m Mem)
(declare-const n Mem)
(declare-const p Bool)
(declare-const c Cell)
(declare-const a Addr)
(declare-const x Addr)
(assert (= (ite p m n) (upd (ite p n m) a c)))
(assert (distinct (next m x 0) (next n x 0)))
(check-sat)
