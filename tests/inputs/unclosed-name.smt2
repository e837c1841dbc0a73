; expect: error
(declare-const |x Int)
