//! Elements with their signatures, the multiples that they call for, and the criteria that spare those.
//!
//! A *generator* is a polynomial of the input as it was after its reduction. Each element is a combination
//! of generators, and its *signature* is the greatest multiple of a generator in that: the greater one has the
//! greater lead, or else the later generator. It is kept as that lead and the number of the generator.
//!
//! The *ratio* of an element is its signature over its lead. Of two multiples with one lead, that of the element
//! with the lesser ratio has the lesser signature, and only it may reduce the other. `docs/verification.md` has
//! the argument for the criteria.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use escalier_matrix::{Stopped, Workers};
use escalier_rings::monomial::{Layout, Monomial, Query};
use smallvec::SmallVec;

use super::multipliers::Multipliers;
use crate::f4::signature::{Packed, Signature};
use crate::f4::store::{Leads, Store};

/// The elements or candidates that a thread takes at once.
const PART: usize = 64;
/// The nanoseconds for comparing two elements, and for testing a candidate.
const COMPARISON_COST: usize = 10;
const CANDIDATE_COST: usize = 1000;

/// A multiple of an element whose lead another may reduce.
pub(super) struct Candidate {
    pub element: u32,
    pub signature: Signature,
}

struct Signed {
    signature: Signature,
    ratio: Signature,
}

/// What has a signature in one generator.
#[derive(Default)]
struct Generator {
    /// The elements, and the monomials of their signatures one after the other.
    elements: Vec<u32>,
    signatures: Vec<u64>,
    /// The monomials of the signatures that have reduced to zero.
    syzygies: Vec<u64>,
}

pub(super) struct SignedBasis {
    /// That of the store, which is not widened while signatures are in use.
    layout: Layout,
    /// The elements are those of the store from this one on.
    first: u32,
    signed: Vec<Signed>,
    multipliers: Vec<Multipliers>,
    generators: Vec<Generator>,
    /// By the degree of their signatures.
    pending: BTreeMap<u64, Vec<Candidate>>,
}

impl SignedBasis {
    /// A basis that will hold the elements which `store` gets from now on.
    pub fn new(store: &Store) -> Self {
        let first = store.elements.len() as u32;
        Self {
            layout: store.layout.clone(),
            first,
            signed: Vec::new(),
            multipliers: Vec::new(),
            generators: Vec::new(),
            pending: BTreeMap::new(),
        }
    }

    pub fn elements(&self) -> std::ops::Range<u32> {
        self.first..self.first + self.signed.len() as u32
    }

    fn get(&self, element: u32) -> &Signed {
        &self.signed[(element - self.first) as usize]
    }

    fn compare_ratios(&self, a: u32, b: u32) -> Ordering {
        self.get(a).ratio.compare(&self.get(b).ratio, &self.layout)
    }

    /// The least degree of a candidate.
    pub fn degree(&self) -> Option<u64> {
        self.pending.keys().next().copied()
    }

    /// The elements by increasing ratio, so that the first divisor of a monomial gives it the least signature.
    pub fn reducers(&self, store: &Store) -> Leads {
        let mut elements: Vec<u32> = self.elements().collect();
        elements.sort_by(|&a, &b| self.compare_ratios(a, b));
        store.leads_of(elements)
    }

    /// Whether the multiple of `element` with the given lead has a signature below `bound`.
    #[inline]
    pub fn is_below(&self, element: u32, lead: &[u64], bound: &Signature) -> bool {
        let ratio = Signature { monomial: self.layout.ratio(&bound.monomial, lead).collect(), ..*bound };
        self.get(element).ratio.compare(&ratio, &self.layout).is_lt()
    }

    /// The lead of a candidate.
    pub fn lead_of(&self, store: &Store, candidate: &Candidate) -> Monomial {
        let own = &self.get(candidate.element).signature.monomial;
        let words = candidate.signature.monomial.iter().zip(own).zip(store.packed_lead(candidate.element));
        self.layout.unpack(&words.map(|((word, own), lead)| word - own + lead).collect::<Packed>())
    }

    /// The signature of a new generator with the given lead.
    pub fn new_generator(&mut self, lead: &[u64]) -> Signature {
        self.generators.push(Generator::default());
        Signature { monomial: lead.into(), generator: self.generators.len() as u32 - 1 }
    }

    pub fn add_syzygy(&mut self, signature: &Signature) {
        self.generators[signature.generator as usize].syzygies.extend_from_slice(&signature.monomial);
    }

    /// Gives the next elements of the store their signatures, and finds the candidates that they make.
    pub fn add(
        &mut self,
        store: &Store,
        signatures: Vec<Signature>,
        workers: Workers,
    ) -> Result<(), Stopped> {
        let (layout, first_new) = (&store.layout, self.elements().end);
        for (signature, element) in signatures.into_iter().zip(first_new..) {
            let generator = &mut self.generators[signature.generator as usize];
            generator.elements.push(element);
            generator.signatures.extend_from_slice(&signature.monomial);
            let monomial = layout.ratio(&signature.monomial, store.packed_lead(element)).collect();
            self.signed.push(Signed { ratio: Signature { monomial, ..signature }, signature });
        }
        let mut multipliers = std::mem::take(&mut self.multipliers);
        multipliers.resize(self.signed.len(), Multipliers::new(layout));
        // The latest leads are the nearest, and their multipliers rule out most others.
        let all = self.elements();
        let candidates_of = |element: u32, multipliers: &mut Multipliers| {
            let others = (if element < first_new { first_new } else { all.start }..all.end).rev();
            let reducers = others.filter(|&other| self.compare_ratios(other, element).is_lt());
            let leads = reducers.map(|other| store.packed_lead(other));
            let found = multipliers.extend(layout, store.packed_lead(element), leads);
            found.iter().map(|multiplier| self.multiple(element, multiplier)).collect::<Vec<_>>()
        };
        let parts = multipliers.chunks_mut(PART).zip(all.clone().step_by(PART));
        let workers = workers.for_work(2 * COMPARISON_COST * all.len() * (all.end - first_new) as usize);
        let found = workers.map(parts, |(part, first)| {
            (first..).zip(part).flat_map(|(element, own)| candidates_of(element, own)).collect::<Vec<_>>()
        })?;
        self.multipliers = multipliers;
        for candidate in found.into_iter().flatten() {
            self.pending
                .entry(layout.first_field(&candidate.signature.monomial))
                .or_default()
                .push(candidate);
        }
        Ok(())
    }

    fn multiple(&self, element: u32, multiplier: &Monomial) -> Candidate {
        let own = &self.get(element).signature;
        let (mut packed, mut signature) = (own.monomial.clone(), own.clone());
        self.layout.pack(multiplier, &mut packed);
        self.layout.multiply(&own.monomial, &packed, &mut signature.monomial);
        Candidate { element, signature }
    }

    /// Whether a syzygy has the signature of a candidate, or a multiple with that signature has a lesser lead.
    fn is_covered(&self, reducers: &Leads, candidate: &Candidate, query: &mut Query) -> bool {
        let layout = &self.layout;
        let Signature { monomial, generator } = &candidate.signature;
        let Generator { elements, signatures, syzygies } = &self.generators[*generator as usize];
        if layout.first_divisor(syzygies, monomial).is_some() {
            return true;
        }
        let mut next = 0;
        let divisors = std::iter::from_fn(|| {
            next += layout.first_divisor(&signatures[next * layout.words..], monomial)? + 1;
            Some((elements[next - 1], &signatures[(next - 1) * layout.words..][..layout.words]))
        });
        let divisors: SmallVec<[(u32, &[u64]); 16]> = divisors.collect();
        divisors.into_iter().rev().any(|(element, signature)| {
            if self.compare_ratios(element, candidate.element).is_gt() {
                return true;
            }
            // For `g` of the lesser ratio, `g f - f g` is a syzygy with the signature of `lead(g) f`.
            let mut multiplier = monomial.clone();
            layout.divide(&mut multiplier, signature);
            reducers.index.prepare_packed(query, layout, &multiplier);
            let least = reducers.index.search(query, 0, |_| true);
            least.is_some_and(|place| self.compare_ratios(reducers.elements[place], element).is_lt())
        })
    }

    /// Removes the candidates of `degree`, and returns those that are not covered by increasing signature.
    pub fn select(
        &mut self,
        reducers: &Leads,
        degree: u64,
        workers: Workers,
    ) -> Result<Vec<Candidate>, Stopped> {
        let mut candidates = self.pending.remove(&degree).unwrap_or_default();
        candidates.sort_by(|a, b| {
            a.signature
                .compare(&b.signature, &self.layout)
                .then_with(|| self.compare_ratios(b.element, a.element))
        });
        candidates.dedup_by(|later, first| later.signature == first.signature);
        let test = |query: &mut Query, part: &[Candidate]| {
            part.iter().map(|candidate| self.is_covered(reducers, candidate, query)).collect::<Vec<_>>()
        };
        let workers = workers.for_work(CANDIDATE_COST * candidates.len());
        let mut covered =
            workers.map_with(candidates.chunks(PART), Query::default, test)?.into_iter().flatten();
        candidates.retain(|_| covered.next() == Some(false));
        Ok(candidates)
    }
}
