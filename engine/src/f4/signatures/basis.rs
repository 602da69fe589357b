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

use smallvec::SmallVec;

use crate::f4::store::{Leads, Store};
use crate::monomial::{self, Layout, Monomial, Power, Query};

type Packed = SmallVec<[u64; 4]>;

/// A packed monomial and a generator: a signature, or a ratio.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::f4) struct Signature {
    monomial: Packed,
    generator: u32,
}

impl Signature {
    #[inline]
    fn compare(&self, other: &Self, layout: &Layout) -> Ordering {
        layout.compare(&self.monomial, &other.monomial).then(self.generator.cmp(&other.generator))
    }
}

/// A multiple of an element whose lead another may reduce.
pub(super) struct Candidate {
    pub element: u32,
    pub signature: Signature,
}

struct Signed {
    signature: Signature,
    ratio: Signature,
    multipliers: Multipliers,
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
    generators: Vec<Generator>,
    /// By the degree of their signatures.
    pending: BTreeMap<u64, Vec<Candidate>>,
}

/// The multipliers of the candidates of one element, packed without their degrees.
struct Multipliers {
    /// The fields of those that are a variable, as most are.
    variables: Packed,
    others: Vec<u64>,
}

impl Multipliers {
    fn new(layout: &Layout) -> Self {
        Self { variables: Packed::from_elem(0, layout.words), others: Vec::new() }
    }

    /// Adds a multiplier unless one here divides it, and tells whether it did.
    #[inline]
    fn add_if_minimal(&mut self, layout: &Layout, multiplier: &[u64]) -> bool {
        let has_variable = self.variables.iter().zip(multiplier).any(|(fields, word)| fields & word != 0);
        if has_variable || layout.first_divisor(&self.others, multiplier).is_some() {
            return false;
        }
        match layout.unpack(multiplier)[..] {
            [Power { exponent: 1, .. }] => layout.mark_field(multiplier, &mut self.variables),
            _ => self.others.extend_from_slice(multiplier),
        }
        true
    }
}

impl SignedBasis {
    /// A basis that will hold the elements which `store` gets from now on.
    pub fn new(store: &Store) -> Self {
        let first = store.elements.len() as u32;
        Self {
            layout: store.layout.clone(),
            first,
            signed: Vec::new(),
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

    /// Gives the next element of the store its signature, and finds the candidates that it makes with the others.
    pub fn add(&mut self, store: &Store, signature: Signature) {
        let (layout, element) = (&store.layout, self.elements().end);
        let lead = store.packed_lead(element);
        let ratio = Signature { monomial: layout.ratio(&signature.monomial, lead).collect(), ..signature };
        let (mut multipliers, mut colon, mut found) =
            (Multipliers::new(layout), vec![0; layout.words], Vec::new());
        let mut own = Vec::new();
        // The latest leads are the nearest, and their multipliers rule out most others.
        for (other, signed) in (self.first..element).zip(&mut self.signed).rev() {
            match ratio.compare(&signed.ratio, layout) {
                Ordering::Greater => {
                    layout.colon_without_degree(store.packed_lead(other), lead, &mut colon);
                    if multipliers.add_if_minimal(layout, &colon) {
                        own.extend_from_slice(&colon);
                    }
                }
                Ordering::Less => {
                    layout.colon_without_degree(lead, store.packed_lead(other), &mut colon);
                    if signed.multipliers.add_if_minimal(layout, &colon) {
                        found.push((other, Packed::from_slice(&colon)));
                    }
                }
                Ordering::Equal => {}
            }
        }
        // A later multiplier may divide an earlier one. The least go first, since they rule out the most.
        let mut sorted: Vec<&[u64]> = own.chunks_exact(layout.words).collect();
        sorted.sort_by_cached_key(|multiplier| monomial::degree(&layout.unpack(multiplier)));
        let mut minimal = Multipliers::new(layout);
        sorted.retain(|multiplier| minimal.add_if_minimal(layout, multiplier));
        found.extend(sorted.into_iter().map(|multiplier| (element, multiplier.into())));

        let generator = &mut self.generators[signature.generator as usize];
        generator.elements.push(element);
        generator.signatures.extend_from_slice(&signature.monomial);
        self.signed.push(Signed { signature, ratio, multipliers: minimal });
        for (element, multiplier) in found {
            layout.pack(&layout.unpack(&multiplier), &mut colon);
            let own = &self.get(element).signature;
            let mut signature = own.clone();
            layout.multiply(&own.monomial, &colon, &mut signature.monomial);
            let degree = layout.first_field(&signature.monomial);
            self.pending.entry(degree).or_default().push(Candidate { element, signature });
        }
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
    pub fn select(&mut self, reducers: &Leads, degree: u64) -> Vec<Candidate> {
        let mut candidates = self.pending.remove(&degree).unwrap_or_default();
        candidates.sort_by(|a, b| {
            a.signature
                .compare(&b.signature, &self.layout)
                .then_with(|| self.compare_ratios(b.element, a.element))
        });
        candidates.dedup_by(|later, first| later.signature == first.signature);
        let mut query = Query::default();
        candidates.retain(|candidate| !self.is_covered(reducers, candidate, &mut query));
        candidates
    }
}
