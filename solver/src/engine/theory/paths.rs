//! An order for the addresses on each path constant.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tsl_proofs_format::signature::{Op, Sort};

use super::Classes;
use super::digraph::Digraph;
use crate::engine::encode::{Encoding, Relevant};
use crate::engine::term::{Literal, Term};

pub fn solve<'a>(
    encoding: &mut Encoding<'a>,
    classes: &mut Classes<'a>,
    relevant: &Relevant<'a>,
) -> Option<IndexMap<Term<'a>, Vec<usize>, FxBuildHasher>> {
    let mut facts: IndexMap<Term, Vec<Literal>, FxBuildHasher> = IndexMap::default();
    for &fact in relevant.facts.iter().filter(|fact| fact.sign && fact.atom.op == Op::PathLe) {
        facts.entry(fact.atom.args[0]).or_default().push(fact);
    }
    let ordered: Vec<_> = facts.iter().map(|(&path, facts)| Some((path, order(encoding, classes, facts)?))).collect();
    ordered.into_iter().collect()
}

fn order<'a>(encoding: &mut Encoding<'a>, classes: &mut Classes<'a>, facts: &[Literal<'a>]) -> Option<Vec<usize>> {
    let addresses = classes.representatives(Sort::Addr).len();
    let (mut graph, mut on_path) = (Digraph::new(addresses), vec![false; addresses]);
    for &fact in facts {
        let (earlier, later) = (classes.of(fact.atom.args[1]), classes.of(fact.atom.args[2]));
        if earlier == later { on_path[earlier] = true } else { graph.add(earlier, later, fact) }
    }
    let suspects = match graph.sorted() {
        Ok(order) => return Some(order.into_iter().filter(|&address| on_path[address]).collect()),
        Err(suspects) => suspects,
    };
    let (fact, back) = suspects.into_iter().find_map(|(from, to, fact)| Some((fact, graph.path(to, from)?)))?;
    let (bank, &[path, x, y]) = (encoding.bank, fact.atom.args) else { return None };
    let le = |x, y| bank.atom(Op::PathLe, &[path, x, y]);
    let mut end = y;
    for link in back {
        let next = link.atom.args[2];
        let link = classes.transport(encoding, link, le(end, next).atom);
        if end != y {
            encoding.infer(
                &[le(y, end), link],
                &[le(y, next)],
                bank.rule("path-transitive", &[path, y, end, next]),
                &[],
            );
        }
        end = next;
    }
    let back = classes.transport(encoding, le(y, end), le(y, x).atom);
    let equality = classes.unequal(encoding, x, y);
    encoding.infer(&[fact, back], &[equality], bank.rule("path-antisymmetric", fact.atom.args), &[]);
    None
}
