//! Polynomials in the form that Macaulay matrices point into, without their coefficients.
//!
//! A *panel* is an increasing list of packed monomials. An *element* is a leading monomial and a
//! tail, which lies on a prefix of one panel's list. The coefficients of a panel's elements follow
//! one another in a `Residues`, kept apart so that one store serves every prime.

use std::sync::Arc;

use ahash::AHashMap;
use escalier_base::{Context, Result};
use escalier_matrix::{Bundle, FiniteField, NO_LEAD, PanelShape, Residues, SparseRow, Workers};
use escalier_rings::monomial::{Divisors, Layout, Monomials, Power, Table};
use escalier_rings::{Ring, Support};
use serde::{Deserialize, Serialize};

pub(crate) struct Panel {
    pub support: Vec<u64>,
    /// Whether several elements lie on it.
    pub shared: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct BasisElement {
    pub panel: u32,
    pub offset: u32,
    pub len: u32,
}

/// Appends 1, and then the coefficients at some places of an element's tail.
pub(super) fn push_monic(
    one: &[u64],
    panel: &Residues,
    element: BasisElement,
    places: &[u32],
    values: &mut Residues,
) {
    values.extend(one.iter().copied());
    let indices = places.iter().map(|&place| (element.offset + place) as usize);
    match one.len() {
        1 => values.extend(indices.map(|index| panel.get(index))),
        // A length that is known makes the copies short.
        Bundle::WIDTH => indices.for_each(|index| values.append(panel, index * Bundle::WIDTH, Bundle::WIDTH)),
        digits => indices.for_each(|index| values.append(panel, index * digits, digits)),
    }
}

pub(crate) struct Store {
    pub layout: Layout,
    pub panels: Vec<Panel>,
    pub elements: Vec<BasisElement>,
    /// The leading monomial of each element, sparse and packed.
    pub leads: Monomials,
    packed_leads: Vec<u64>,
}

/// Some elements, and the index that finds their leads by their places in this list.
pub(crate) struct Leads {
    pub elements: Vec<u32>,
    pub index: Divisors,
}

/// How much a store holds.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub panels: usize,
    pub elements: usize,
}

/// Packed monomials, from the least to the greatest.
pub(crate) struct Columns {
    pub packed: Vec<u64>,
    pub words: usize,
}

impl Columns {
    pub fn len(&self) -> usize {
        self.packed.len() / self.words
    }

    #[inline]
    pub fn get(&self, column: u32) -> &[u64] {
        &self.packed[column as usize * self.words..][..self.words]
    }

    /// The number of columns, from the least on, whose monomials pass a test that no later one does.
    pub fn count_while(&self, test: impl Fn(&[u64]) -> bool) -> u32 {
        let (mut passed, mut failed) = (0, self.len() as u32);
        while passed < failed {
            let middle = passed.midpoint(failed);
            if test(self.get(middle)) { passed = middle + 1 } else { failed = middle }
        }
        passed
    }
}

/// Where the terms of one loaded polynomial go.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Placement {
    pub element: BasisElement,
    /// Whether the first term is a lead, by which the others are divided.
    pub monic: bool,
    /// Where the terms lie in the panel, a lead excepted.
    pub positions: Vec<u32>,
}

/// Turns the coefficients of the loaded polynomials into those of their panels.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Loader {
    panel_sizes: Vec<usize>,
    placements: Vec<Placement>,
}

impl Loader {
    pub fn panels(&self) -> usize {
        self.panel_sizes.len()
    }

    pub fn panel_sizes(&self) -> &[usize] {
        &self.panel_sizes
    }

    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    /// The panels for the residues of all polynomials, unless a lead vanishes.
    pub fn fill(&self, field: FiniteField, mut values: &[u64]) -> Option<Vec<Residues>> {
        let spacing = field.spacing();
        let digits = spacing.digits;
        let mut panels: Vec<Residues> =
            self.panel_sizes.iter().map(|&size| Residues::zeros(spacing, size)).collect();
        for placement in &self.placements {
            let lead = if placement.monic { values.split_off(..digits)? } else { field.one() };
            let tail = field.divided(values.split_off(..digits * placement.positions.len())?, lead)?;
            let panel = &mut panels[placement.element.panel as usize];
            for digit in 0..digits {
                for (&position, value) in placement.positions.iter().zip(tail.chunks_exact(digits)) {
                    panel.set(position as usize * digits + digit, value[digit]);
                }
            }
        }
        Some(panels)
    }

    /// The bundle of some primes and its panels, for the residues at each.
    pub fn fill_bundle(
        &self,
        cx: Context,
        primes: &[u64],
        residues: &[Vec<u64>],
    ) -> Option<(Bundle, Vec<Residues>)> {
        let bundle = Bundle::new(primes, cx.isa())?;
        let load = |(&prime, values): (&u64, &Vec<u64>)| self.fill(cx.arithmetic(prime).into(), values);
        let loaded: Vec<Vec<Residues>> = primes.iter().zip(residues).map(load).collect::<Option<_>>()?;
        let join =
            |panel: usize| Bundle::join(&loaded.iter().map(|panels| &panels[panel]).collect::<Vec<_>>());
        Some((bundle, (0..self.panels()).map(join).collect()))
    }
}

/// The distinct monomials of all supports, and each support as increasing columns.
fn columns_of(ring: &Ring, supports: &[&Support]) -> Result<(Layout, Columns, Vec<Vec<u32>>)> {
    let mut lists: AHashMap<*const Monomials, Vec<u32>> = AHashMap::new();
    let (mut distinct, mut rows) = (Vec::<&[Power]>::new(), Vec::new());
    for support in supports {
        let seen = lists
            .entry(Arc::as_ptr(&support.monomials))
            .or_insert_with(|| vec![u32::MAX; support.monomials.len()]);
        let number = |&term: &u32| {
            if seen[term as usize] == u32::MAX {
                seen[term as usize] = distinct.len() as u32;
                distinct.push(support.monomials.get(term));
            }
            seen[term as usize]
        };
        rows.push(support.terms.iter().rev().map(number).collect::<Vec<u32>>());
    }
    let layout = Layout::fitting(ring.variables, &ring.order, distinct.iter().copied())?;
    let (mut table, mut key) = (Table::new(layout.words), vec![0; layout.words]);
    let indices: Vec<u32> =
        distinct.iter().map(|monomial| (layout.pack(monomial, &mut key), table.add(&key)).1).collect();
    let packed = table.into_words();
    let mut columns = Columns { packed: Vec::with_capacity(packed.len()), words: layout.words };
    let mut ranks = vec![0; packed.len() / layout.words];
    for (index, column) in layout.sort(&packed, Workers::unlimited(1))?.into_iter().zip(0..) {
        columns.packed.extend_from_slice(&packed[index as usize * layout.words..][..layout.words]);
        ranks[index as usize] = column;
    }
    rows.iter_mut().flatten().for_each(|entry| *entry = ranks[indices[*entry as usize] as usize]);
    Ok((layout, columns, rows))
}

impl Store {
    /// A store whose elements are the `monic` polynomials, none of them zero, and then the
    /// `tails`, which have no lead.
    pub fn load(ring: &Ring, monic: &[&Support], tails: &[&Support]) -> Result<(Self, Loader)> {
        let (layout, columns, rows) = columns_of(ring, &[monic, tails].concat())?;
        let mut rows: Vec<(SparseRow, usize)> = rows
            .into_iter()
            .enumerate()
            .map(|(index, mut columns)| {
                let lead = columns.pop_if(|_| index < monic.len()).unwrap_or(NO_LEAD);
                (SparseRow { lead, columns, values: Residues::default() }, index)
            })
            .collect();
        rows.sort_by_key(|row| row.0.lead);
        let (rows, sources): (Vec<SparseRow>, Vec<usize>) = rows.into_iter().unzip();
        let shapes = PanelShape::cluster(
            &rows,
            &(0..columns.len() as u32).collect::<Vec<_>>(),
            ring.field.size().map_or(1.0, |size| 1.0 - size.to_f64().value().recip()),
            Workers::unlimited(1),
        )?;

        let mut store = Self {
            layout,
            panels: Vec::new(),
            elements: Vec::new(),
            leads: Monomials::default(),
            packed_leads: Vec::new(),
        };
        let mut placed: Vec<_> = store
            .add_panels(&columns, &shapes, Workers::unlimited(1))?
            .into_iter()
            .zip(&rows)
            .zip(sources)
            .collect();
        placed.sort_unstable_by_key(|entry| entry.1);
        let mut placements = Vec::with_capacity(placed.len());
        let one = vec![0; columns.words];
        for ((element, row), _) in placed {
            store.push(if row.lead == NO_LEAD { &one } else { columns.get(row.lead) }, element);
            let mut places =
                shapes[element.panel as usize].columns[..element.len as usize].iter().enumerate().rev();
            let position = |column: &u32| {
                places.find(|place| place.1 == column).map(|place| element.offset + place.0 as u32)
            };
            let positions = row.columns.iter().rev().filter_map(position).collect();
            placements.push(Placement { element, monic: row.lead != NO_LEAD, positions });
        }
        Ok((store, Loader { panel_sizes: shapes.iter().map(PanelShape::size).collect(), placements }))
    }

    /// Adds panels, and returns where each of their rows lies.
    pub fn add_panels(
        &mut self,
        columns: &Columns,
        shapes: &[PanelShape],
        workers: Workers,
    ) -> Result<Vec<BasisElement>> {
        let supports = workers.map(shapes.iter(), |shape| {
            let mut support = Vec::with_capacity(shape.columns.len() * columns.words);
            shape.columns.iter().for_each(|&column| support.extend(columns.get(column).iter().copied()));
            support
        })?;
        let mut elements = vec![
            BasisElement { panel: 0, offset: 0, len: 0 };
            shapes.iter().map(|shape| shape.rows.len()).sum()
        ];
        for (shape, support) in shapes.iter().zip(supports) {
            let mut offset = 0;
            for &(row, len) in &shape.rows {
                elements[row as usize] = BasisElement { panel: self.panels.len() as u32, offset, len };
                offset += len;
            }
            self.panels.push(Panel { support, shared: shape.rows.len() > 1 });
        }
        Ok(elements)
    }

    /// Adds an element.
    pub fn push(&mut self, lead: &[u64], element: BasisElement) {
        self.leads.push(&self.layout.unpack(lead));
        self.packed_leads.extend_from_slice(lead);
        self.elements.push(element);
    }

    /// Adds an element that equals an earlier one.
    pub fn repeat(&mut self, element: u32) {
        let lead = self.packed_lead(element).to_vec();
        self.push(&lead, self.elements[element as usize]);
    }

    pub fn size(&self) -> Size {
        Size { panels: self.panels.len(), elements: self.elements.len() }
    }

    /// Forgets what was added since the store had this size.
    pub fn truncate(&mut self, size: Size) {
        self.panels.truncate(size.panels);
        self.elements.truncate(size.elements);
        self.leads.truncate(size.elements);
        self.packed_leads.truncate(size.elements * self.layout.words);
    }

    #[inline]
    pub fn packed_lead(&self, element: u32) -> &[u64] {
        &self.packed_leads[element as usize * self.layout.words..][..self.layout.words]
    }

    /// Some elements with the index of their leads.
    pub fn leads_of(&self, elements: Vec<u32>) -> Leads {
        Leads { index: Divisors::new(elements.iter().map(|&element| self.leads.get(element))), elements }
    }

    /// Sorts elements by increasing lead.
    pub fn sort(&self, elements: &mut [u32]) {
        elements.sort_by(|&a, &b| self.layout.compare(self.packed_lead(a), self.packed_lead(b)));
    }

    /// The elements in the sequence in which they are best tried as reducers: by increasing degree,
    /// then by decreasing lead. F4 finds them in that sequence, which keeps its matrices small.
    pub fn by_preference(&self, elements: &[u32]) -> Vec<u32> {
        let mut elements = elements.to_vec();
        self.sort(&mut elements);
        elements.reverse();
        elements.sort_by_cached_key(|&element| escalier_rings::monomial::degree(self.leads.get(element)));
        elements
    }

    /// Packs monomials one after the other, in a layout that is widened until they fit.
    pub fn pack(&mut self, monomials: &Monomials) -> Result<Vec<u64>> {
        loop {
            let mut packed = Vec::new();
            if monomials.iter().all(|monomial| self.layout.push(monomial, &mut packed)) {
                return Ok(packed);
            }
            self.widen()?;
        }
    }

    /// Moves to the next wider layout.
    pub fn widen(&mut self) -> Result<()> {
        let wider = self.layout.wider()?;
        for packed in self.panels.iter_mut().map(|panel| &mut panel.support).chain([&mut self.packed_leads]) {
            *packed = self.layout.repack(packed, &wider);
        }
        self.layout = wider;
        Ok(())
    }
}
