//! `solve` under an SMT-LIB client that knows nothing of it.

use std::io;

use easy_smt::{ContextBuilder, Response};

use crate::support::SOLVER;

#[test]
fn easy_smt_drives_it_over_a_pipe() -> io::Result<()> {
    let mut smt = ContextBuilder::new().solver(SOLVER).solver_args(["solve"]).build()?;
    smt.set_logic("QF_TSL")?;
    let heap = smt.declare_const("heap", smt.atom("Mem"))?;
    let head = smt.declare_const("head", smt.atom("Addr"))?;
    let level = smt.declare_const("level", smt.int_sort())?;
    let walk = smt.list(vec![smt.atom("addr2set"), heap, head, level]);
    let on_walk = smt.list(vec![smt.atom("set.member"), head, walk]);
    smt.assert(smt.named("seventh", smt.eq(level, smt.numeral(7))))?;

    smt.push()?;
    smt.assert(smt.named("absent", smt.not(on_walk)))?;
    assert_eq!(smt.check()?, Response::Unsat);
    let core = smt.get_unsat_core()?;
    assert!(smt.get_list(core).unwrap().contains(&smt.atom("absent")));
    smt.raw_send(smt.list(vec![smt.atom("get-proof")]))?;
    let proof = smt.raw_recv()?;
    assert!(smt.get_list(proof).unwrap().ends_with(&[smt.atom("end"), smt.atom("unsat")]));
    smt.pop()?;

    assert!(smt.assert(smt.atom("absent")).is_err());
    assert_eq!(smt.check_assuming([smt.not(on_walk)])?, Response::Unsat);
    assert_eq!(smt.check()?, Response::Sat);
    let values = smt.get_value(vec![level, on_walk])?;
    assert_eq!(values, [(level, smt.numeral(7)), (on_walk, smt.true_())]);
    let model = smt.get_model()?;
    assert_eq!(smt.get_list(model).unwrap().len(), 3);
    smt.exit()
}
