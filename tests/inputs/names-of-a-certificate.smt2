; expect: sat unsat
(declare-const |#1| Addr)
(declare-const end Addr)
(declare-const |
end unsat
| Addr)
(assert (distinct |#1| end |
end unsat
|))
(check-sat)
(assert (= (set.singleton |#1|) (set.singleton end)))
(check-sat)
