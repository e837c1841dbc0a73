; expect: error
(asert false)
