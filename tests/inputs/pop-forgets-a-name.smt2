; expect: error
(push 1)
(declare-const p Bool)
(pop 1)
(assert p)
