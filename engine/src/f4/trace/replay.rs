//! Following a trace in one field, or at the primes of a bundle.

use escalier_base::{AtPrime, Context, Result, fitting};
use escalier_matrix::{Bundle, FiniteField, PrimeField, Replayer, Residues, RowScalars, Spacing};

use super::{Output, Trace};
use crate::f4::store::{BasisElement, push_monic};

/// How much of a trace a replay follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The rows that the result depends on.
    Result,
    /// Those that give the [intermediates](Trace::intermediates) too, which are returned.
    Intermediates,
    /// All rows. Those that gave zero must do so again.
    Zeros,
}

/// What a replay gives at one prime.
pub(crate) struct Replayed {
    pub result: Residues,
    /// Empty unless they were asked for.
    pub intermediates: Residues,
}

impl Trace {
    /// All panels from those of the input. Those of the steps that are left out are empty.
    fn follow(
        &self,
        mut replayer: Replayer,
        mut panels: Vec<Residues>,
        extent: Extent,
    ) -> Result<AtPrime<Vec<Residues>>> {
        for step in &self.steps {
            let is_wanted = match extent {
                Extent::Result => false,
                Extent::Intermediates => !step.shapes.is_empty(),
                Extent::Zeros => true,
            };
            if step.needed || self.is_complete && is_wanted {
                let new = fitting!(step.replay(&mut replayer, &panels, extent)?);
                panels.extend(new);
            } else {
                panels.resize(panels.len() + step.shapes.len(), Residues::default());
            }
        }
        Ok(AtPrime::Fits(panels))
    }

    /// All panels for the residues of the input.
    pub(crate) fn replay_panels(
        &self,
        cx: Context,
        field: FiniteField,
        input: &[u64],
        extent: Extent,
    ) -> Result<AtPrime<Vec<Residues>>> {
        self.follow(Replayer::new(field, cx.workers()), fitting!(self.loader.fill(field, input)), extent)
    }

    /// What the panels of a replay hold. `one` has the residues of the element 1.
    fn read(&self, spacing: Spacing, one: &[u64], panels: &[Residues], extent: Extent) -> AtPrime<Replayed> {
        let digits = spacing.digits;
        let terms: usize = self.outputs.iter().map(|output| output.places.len() + 1).sum();
        let mut result = Residues::with_capacity(spacing, terms * digits);
        for Output { element, places } in &self.outputs {
            let panel = &panels[element.panel as usize];
            push_monic(one, panel, *element, places, &mut result);
            // A term outside the support does not fit.
            let ends = [element.len].into_iter().chain(places.iter().copied());
            let starts = places.iter().map(|place| place + 1).chain([0]);
            let mut outside = starts.zip(ends).flat_map(|(start, end)| start..end);
            if places.len() < element.len as usize
                && !outside.all(|place| panel.is_zero_at((element.offset + place) as usize, digits))
            {
                return AtPrime::Unlucky;
            }
        }
        let wanted = if extent == Extent::Intermediates { self.intermediates() } else { &[] };
        let terms: usize = wanted.iter().map(|element| element.len as usize).sum();
        let mut intermediates = Residues::with_capacity(spacing, terms * digits);
        for &BasisElement { panel, offset, len } in wanted {
            intermediates.append(&panels[panel as usize], offset as usize * digits, len as usize * digits);
        }
        AtPrime::Fits(Replayed { result, intermediates })
    }

    /// A replay in one field, for the residues of the input.
    pub(crate) fn replay_in(
        &self,
        cx: Context,
        field: FiniteField,
        input: &[u64],
        extent: Extent,
    ) -> Result<AtPrime<Replayed>> {
        let panels = fitting!(self.replay_panels(cx, field, input, extent)?);
        Ok(self.read(field.spacing(), field.one(), &panels, extent))
    }

    /// The replays at some primes, if those make a bundle and all fit.
    fn replay_bundle(
        &self,
        cx: Context,
        primes: &[u64],
        input: impl Fn(PrimeField) -> Vec<u64>,
        extent: Extent,
    ) -> Result<AtPrime<Vec<Replayed>>> {
        if primes.len() != Bundle::WIDTH {
            return Ok(AtPrime::Unlucky);
        }
        let residues: Vec<Vec<u64>> = primes.iter().map(|&prime| input(PrimeField::new(prime))).collect();
        let (bundle, loaded) = fitting!(self.loader.fill_bundle(cx, primes, &residues));
        let panels = fitting!(self.follow(Replayer::of_bundle(bundle, cx.workers()), loaded, extent)?);
        Ok(self.read_bundle(bundle, &panels, extent))
    }

    /// What the panels of a bundle hold at each of its primes.
    pub(in crate::f4) fn read_bundle(
        &self,
        bundle: Bundle,
        panels: &[Residues],
        extent: Extent,
    ) -> AtPrime<Vec<Replayed>> {
        self.read(bundle.spacing(), &[1; Bundle::WIDTH], panels, extent).map(|all| {
            let each = Bundle::split(&all.result).into_iter().zip(Bundle::split(&all.intermediates));
            each.map(|(result, intermediates)| Replayed { result, intermediates }).collect()
        })
    }

    /// The replay at each of some primes. `input` gives the residues of the input.
    pub(crate) fn replay_each(
        &self,
        cx: Context,
        primes: &[u64],
        input: impl Fn(PrimeField) -> Vec<u64>,
        extent: Extent,
    ) -> Result<Vec<AtPrime<Replayed>>> {
        if let AtPrime::Fits(each) = self.replay_bundle(cx, primes, &input, extent)? {
            return Ok(each.into_iter().map(AtPrime::Fits).collect());
        }
        let one = |&prime: &u64| {
            self.replay_in(cx, cx.arithmetic(prime).into(), &input(PrimeField::new(prime)), extent)
        };
        primes.iter().map(one).collect()
    }

    /// The residues of the result for those of the input.
    pub fn replay(&self, cx: Context, field: FiniteField, input: &[u64]) -> Result<AtPrime<Vec<u64>>> {
        Ok(self.replay_in(cx, field, input, Extent::Result)?.map(|replayed| replayed.result.to_vec()))
    }
}
