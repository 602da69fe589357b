//! The commands about modules, and those that take a grading or a bound.

use std::str::FromStr;

use escalier::fields::AnyField;
use escalier::{Grading, Ideal, Module, ModuleOrder, Result, Ring, Verified};

use super::{Call, of_truth};
use crate::boundary::wrong;
use crate::result::EscalierResult;
use crate::system::EscalierSystem;

const WEIGHTS: &str = "--weights";
const LENGTH: &str = "--length";
const MAX_DEGREE: &str = "--max-degree";

/// The words of a command. A flag that is read is taken out.
struct Words<'a>(Vec<&'a str>);

fn number<T: FromStr>(flag: &str, text: &str) -> Result<T> {
    text.parse().map_err(|_| wrong(format!("`{flag}` needs a whole number, not `{text}`")))
}

impl<'a> Words<'a> {
    fn take(&mut self, flag: &str) -> Option<&'a str> {
        let place = self.0.iter().position(|&word| word == flag)?;
        Some(self.0.drain(place..self.0.len().min(place + 2)).nth(1).unwrap_or_default())
    }

    fn bound<T: FromStr>(&mut self, flag: &str) -> Result<Option<T>> {
        self.take(flag).map(|text| number(flag, text)).transpose()
    }

    fn grading(&mut self) -> Result<Option<Grading>> {
        let weights =
            |list: &str| list.split(',').map(|text| number(WEIGHTS, text)).collect::<Result<Vec<_>>>();
        Ok(self.take(WEIGHTS).map(weights).transpose()?.map(Grading::new))
    }
}

impl Call<'_> {
    /// The system as vectors, whose length is the argument.
    fn module(&self) -> Result<Module<AnyField>> {
        match self.number()? {
            Some(rank) => Module::new(&self.system.ring, rank, &self.system.polynomials),
            None => Ok(self.system.ideal()?.module()),
        }
    }

    /// For each module its entries, one vector after the other, and its rank.
    fn modules(&self, found: Verified<Vec<Module<AnyField>>>) -> EscalierResult {
        self.lists(found.value.iter().map(|module| module.vectors().concat()), found.certainty)
            .texts(found.value.iter().map(Module::rank))
    }

    fn info(&self, ideal: &Ideal<AnyField>, grading: Option<&Grading>) -> Result<EscalierResult> {
        let Verified { value: mut hilbert, mut certainty, .. } =
            ideal.groebner(self.options)?.hilbert(self.options)?;
        if let Some(grading) = grading {
            let weighted = ideal.hilbert_numerator(grading, self.options)?;
            (hilbert.numerator, certainty) = (weighted.value, certainty.min(weighted.certainty));
        }
        let dimension = hilbert.dimension.map_or("-1".to_owned(), |dimension| dimension.to_string());
        let terms = hilbert.numerator.iter().map(|(power, value)| format!("{power} {value}"));
        Ok(EscalierResult::new(certainty).texts([dimension, hilbert.degree.to_string()]).texts(terms))
    }

    /// The result, if the command is one of this file with flags that it takes.
    pub(super) fn graded(&self, command: &str, ideal: &Ideal<AnyField>) -> Result<Option<EscalierResult>> {
        let (options, order) = (self.options, self.system.ring.order().clone());
        let mut words = Words(command.split_whitespace().collect());
        let (weights, length, degree) = (words.grading()?, words.bound(LENGTH)?, words.bound(MAX_DEGREE)?);
        let grading = &weights.clone().unwrap_or_default();
        let by = if words.0.contains(&"--position-first") {
            ModuleOrder::PositionFirst
        } else {
            ModuleOrder::TermFirst
        };
        let of_module = |found: Verified<Module<AnyField>>| self.modules(found.map(|module| vec![module]));
        let of_ideal = |found: Verified<Ideal<AnyField>>| {
            let part =
                EscalierSystem::new(found.value.ring(), found.value.generators(), Some(found.certainty));
            EscalierResult::new(found.certainty).systems([part])
        };
        Ok(Some(match (&words.0[..], &weights, length, degree) {
            (["gb", "--module"] | ["gb", "--module", "--position-first"], None, None, None) => {
                of_module(self.module()?.groebner(by, options)?)
            }
            (["reduce", "--module"] | ["reduce", "--module", "--position-first"], None, None, None) => {
                of_module(self.module()?.reduce(&self.operands()?, by, options)?)
            }
            (["member", "--module"], None, None, None) => {
                of_truth(self.module()?.contains(&self.operands()?, options)?)
            }
            (["syzygies"], _, None, None) => of_module(self.module()?.syzygies(grading, options)?),
            (["mingens"], _, None, None) => of_module(self.module()?.minimal_generators(grading, options)?),
            (["resolution"], _, _, None) => {
                self.modules(self.module()?.resolution(grading, length, options)?)
            }
            (["betti"], ..) => {
                let found = ideal.betti(grading, length, degree, options)?;
                let entries = found
                    .value
                    .numbers
                    .iter()
                    .map(|((index, degree), count)| format!("{index} {degree} {count}"));
                EscalierResult::new(found.certainty).texts(entries)
            }
            (["info"], _, None, None) => self.info(ideal, weights.as_ref())?,
            (["hilbert-polynomial"], None, None, None) => {
                let found = ideal.groebner(options)?.hilbert(options)?;
                EscalierResult::new(found.certainty).texts(found.value.polynomial(options)?)
            }
            (["gb"], _, None, Some(degree)) => {
                let found = ideal.groebner_up_to_in(grading, degree, options)?;
                self.lists([found.polynomials], found.certainty).texts([if found.complete {
                    "complete"
                } else {
                    "incomplete"
                }])
            }
            (["eliminate"], None, None, Some(degree)) => of_ideal(ideal.elimination_up_to(
                &Ring::split_names(self.argument)?,
                order,
                degree,
                options,
            )?),
            (["implicitize"], None, None, Some(degree)) => {
                of_ideal(self.map()?.implicitize_up_to(order, degree, options)?)
            }
            _ => return Ok(None),
        }))
    }
}
