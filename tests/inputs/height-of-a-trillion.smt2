; expect: sat
(declare-const m Mem)
(declare-const r (Set Addr))
(declare-const a Addr)
(declare-const b Addr)
(assert (skiplist m r 1000000000000 a b))
(assert (= (cell.max (rd m a)) 1000000000000))
(check-sat)
