//! A total order on the classes of keys.

use tsl_proofs_format::signature::{Op, Sort};

use super::Classes;
use super::comparison::{Comparison, Relation};
use super::digraph::Digraph;
use crate::engine::encode::{Encoding, Relevant};

/// More cycles than this in one round mostly repeat each other.
const CYCLES: usize = 8;

/// The rank of each class.
pub fn solve<'a>(
    encoding: &mut Encoding<'a>,
    classes: &mut Classes<'a>,
    relevant: &Relevant<'a>,
) -> Option<Vec<usize>> {
    let [least, greatest] = [Op::OrdMin, Op::OrdMax].map(|op| encoding.bank.apply(op, &[]));
    let keys = classes.representatives(Sort::Ord);
    let facts = relevant.facts.iter().filter(|fact| fact.atom.op == Op::Le && fact.atom.args[0].sort == Sort::Ord);
    let bounds = keys.iter().flat_map(|&key| [(least, key), (key, greatest)]);
    let bounds = bounds.map(|(lower, upper)| Comparison { lower, relation: Relation::AtMost, upper });
    let mut graph = Digraph::new(keys.len());
    for link in facts.flat_map(|&fact| Comparison::of(fact)).chain([Comparison::below(least, greatest)]).chain(bounds) {
        let (lower, upper) = (classes.of(link.lower), classes.of(link.upper));
        if lower != upper || link.relation == Relation::Below {
            graph.add(lower, upper, link);
        }
    }
    let suspects = match graph.sorted() {
        Ok(order) => {
            let mut ranks = vec![0; order.len()];
            order.into_iter().enumerate().for_each(|(rank, class)| ranks[class] = rank);
            return Some(ranks);
        }
        Err(suspects) => suspects,
    };
    let cycles = |strict: bool| {
        let edges = suspects.iter().filter(move |edge| (edge.2.relation == Relation::Below) == strict);
        edges.filter_map(|&(lower, upper, link)| Some((link, graph.path(upper, lower)?))).take(CYCLES)
    };
    if cycles(true).map(|(link, back)| deny(encoding, classes, link, &back)).count() == 0 {
        // No cycle is strict, so the keys on one are equal.
        for (link, back) in cycles(false) {
            bound(encoding, link);
            encoding.split(link.lower, link.upper);
            deny(encoding, classes, Comparison::below(link.lower, link.upper), &back);
        }
    }
    None
}

/// Adds the order lemma against a strict comparison and the way `back`.
fn deny<'a>(encoding: &mut Encoding<'a>, classes: &mut Classes<'a>, strict: Comparison<'a>, back: &[Comparison<'a>]) {
    let (mut cycle, mut end) = (Vec::new(), strict.upper);
    for &link in back.iter().chain([&strict]) {
        if end != link.lower {
            classes.equal(encoding, end, link.lower);
            cycle.push(Comparison { lower: end, relation: Relation::Equal, upper: link.lower });
        }
        bound(encoding, link);
        cycle.push(link);
        end = link.upper;
    }
    Comparison::refute(&cycle, encoding);
}

/// States a comparison that holds just because of `ord.min` or `ord.max`.
fn bound<'a>(encoding: &mut Encoding<'a>, Comparison { lower, relation, upper }: Comparison<'a>) {
    let bank = encoding.bank;
    match (lower.op, relation, upper.op) {
        (Op::OrdMin, Relation::Below, Op::OrdMax) => {
            encoding.state(&[bank.lt(lower, upper)], bank.rule("ord-ends", &[]))
        }
        (Op::OrdMin, Relation::AtMost, _) => {
            encoding.state(&[bank.le(lower, upper)], bank.rule("ord-bounds", &[upper]))
        }
        (_, Relation::AtMost, Op::OrdMax) => {
            encoding.state(&[bank.le(lower, upper)], bank.rule("ord-bounds", &[lower]))
        }
        _ => None,
    };
}
