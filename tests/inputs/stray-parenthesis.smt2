; expect: error
(assert true))
