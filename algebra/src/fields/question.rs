//! What is asked over a field, and the routes to its answer over one finite field.

use escalier_base::{AtPrime, Context, Fingerprint, Phase, Result, Rival, Route, fitting, race};
use escalier_engine::f4::Mode;
use escalier_engine::groebner::supports;
use escalier_engine::hilbert::Numerator;
use escalier_rings::monomial::{Power, minimal};
use escalier_rings::{Element, General, Hashing, Order, Packing, Polynomial, Ring, Space, Support, Weights};

use super::program::{Builder, Image, Indexed, Program, Purpose, by_lead};
use super::shape::Shape;
use crate::routes::{Outline, Preference, is_free, skeleton};

/// How the basis is reached.
#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    /// By the route that wins, in the ring of some last variables.
    Planned { outline: &'a Outline, kept: &'a Space },
    /// By one run of F4.
    Direct(Mode<'a>),
    /// From the input, a basis in which no term is heavier than its lead, in the ring of some last variables.
    Change { weights: &'a Weights, kept: &'a Space },
    /// The input is a basis.
    Given,
}

/// A basis, or normal forms by it.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub ring: &'a Ring,
    /// None of them is zero.
    pub input: &'a [General],
    pub method: Method<'a>,
    /// The polynomials whose normal forms are the answer, if the basis is not.
    pub targets: Option<&'a [General]>,
}

/// The answer over one finite field.
pub(super) struct Learnt {
    pub program: Program,
    pub image: Image,
}

/// Keeps the polynomials of the ring of some last variables.
fn lower(builder: &mut Builder, space: &Space, kept: &Space) -> Result<()> {
    let dropped = space.variables - kept.variables;
    if dropped > 0 {
        let free = builder.indexed().into_iter().filter(|g| is_free(g.lead(), dropped));
        builder.gather(free.map(|g| g.rename(kept, |variable| variable - dropped)).collect::<Result<_>>()?);
    }
    Ok(())
}

/// From a basis of `source` to that in `order`, which eliminates what is not kept, guided by the Hilbert series.
fn by_hilbert(
    cx: Context,
    builder: &mut Builder,
    source: &Space,
    weights: &Weights,
    order: Order,
    kept: &Space,
) -> Result<AtPrime<()>> {
    let affine = source.ordered(order);
    let projective = affine.homogenized();
    let dropped = source.variables - kept.variables;
    let leads: Vec<&[Power]> = builder.image.supports.iter().map(|support| support.get(0)).collect();
    let series = Numerator::weighted(cx, weights, &leads)?;
    builder.each(|g| g.homogenize(&projective, weights))?;
    let mode = Mode { series: Some(&series), weights, dropped, ..Mode::default() };
    fitting!(builder.f4(cx, &projective, mode)?);
    let affine_lead = |support: &Support| {
        support.get(0).iter().copied().filter(|power| (power.variable as usize) < affine.variables).collect()
    };
    let leads: Vec<Vec<Power>> = builder.image.supports.iter().map(affine_lead).collect();
    builder.retain(&minimal(&leads.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    builder.each(|h| h.dehomogenize(&affine))?;
    lower(builder, &affine, kept)?;
    builder.interreduce(cx, kept)
}

/// From a basis of `source` to that of `kept`, by the first of the routes reorder, fglm and hilbert that applies.
fn change(
    cx: Context,
    builder: &mut Builder,
    source: &Space,
    weights: &Weights,
    kept: &Space,
) -> Result<AtPrime<()>> {
    let dropped = source.variables - kept.variables;
    let target = crate::routes::elimination_space(dropped, kept)?;
    let basis = builder.indexed();
    let resorted: Vec<Indexed> = basis.iter().map(|g| g.sorted(&target)).collect::<Result<_>>()?;
    if resorted.iter().zip(&basis).all(|(new, old)| new.lead() == old.lead()) {
        builder.program.route = Route::Reorder;
        builder.gather(by_lead(&target, &resorted)?);
        return lower(builder, &target, kept).map(AtPrime::Fits);
    }
    if cx.route != Some(Route::Hilbert)
        && let Some(shape) = Shape::new(cx, source, &skeleton(supports(&basis)), kept)?
        && cx.timed(Phase::OrderChange, |cx| builder.shape(cx, shape))? == AtPrime::Fits(())
    {
        builder.program.route = Route::Fglm;
        return Ok(AtPrime::Fits(()));
    }
    builder.program.route = Route::Hilbert;
    if dropped == 0 {
        return by_hilbert(cx, builder, source, weights, kept.order.clone(), kept);
    }
    // An elimination goes to the order of the weights first, where the basis is smallest.
    let later = weights.after(dropped);
    let between = kept.ordered(later.order(kept.variables));
    let blocks = vec![(weights.order(dropped), dropped), (between.order.clone(), between.variables)];
    fitting!(by_hilbert(cx, builder, source, weights, Order::Block(blocks), &between)?);
    if between == *kept {
        Ok(AtPrime::Fits(()))
    } else {
        by_hilbert(cx, builder, &between, &later, kept.order.clone(), kept)
    }
}

fn image_of(list: &[General], digits: Vec<u64>) -> Image {
    Image { supports: list.iter().map(|f| f.support.clone()).collect(), digits }
}

impl<'a> Question<'a> {
    pub fn fingerprint(&self) -> Fingerprint {
        let hash = match self.method {
            Method::Planned { kept, .. } | Method::Change { kept, .. } => {
                Fingerprint::new("basis").space(kept)
            }
            Method::Direct(Mode { most_degree: Some(most), .. }) => {
                Fingerprint::new(&format!("basis up to {most}"))
            }
            Method::Direct(_) => Fingerprint::new("whole basis"),
            Method::Given => Fingerprint::new("normal forms"),
        };
        self.ring.field.fingerprint(hash.space(&self.ring.space), self.polynomials())
    }

    /// The input, and then the targets.
    fn polynomials(&self) -> impl Iterator<Item = &'a General> + use<'a> {
        self.input.iter().chain(self.targets.unwrap_or_default())
    }

    /// The coefficients of the input, and then those of the targets.
    pub fn coefficients(&self) -> impl Iterator<Item = &'a Element> + use<'a> {
        self.polynomials().flat_map(|f| &f.coefficients)
    }

    /// The digits of the input, and those of the targets.
    fn split(&self, packing: &Packing, values: &[Element]) -> (Vec<u64>, Vec<u64>) {
        let (input, targets) = values.split_at(self.input.iter().map(|f| f.support.len()).sum());
        (packing.pack(input), packing.pack(targets))
    }

    fn planned<'p>(
        &self,
        cx: Context,
        start: impl Fn() -> Builder<'p> + Sync,
        outline: &Outline,
        kept: &Space,
    ) -> Result<AtPrime<Builder<'p>>> {
        let space = &self.ring.space;
        let directly = |cx: Context| {
            let mut builder = start();
            let mode = Mode { dropped: space.variables - kept.variables, ..outline.direct() };
            fitting!(builder.f4(cx, space, mode)?);
            lower(&mut builder, space, kept).map(|()| AtPrime::Fits(builder))
        };
        let from_source = |cx: Context| {
            let mut builder = start();
            let (source, weights) = &outline.source;
            builder.each(|f| f.sorted(source))?;
            fitting!(builder.f4(cx, source, Mode { weights, ..Mode::default() })?);
            fitting!(change(cx, &mut builder, source, weights, kept)?);
            Ok(AtPrime::Fits(builder))
        };
        match outline.preference {
            Preference::OnlyDirect => directly(cx),
            Preference::OnlySource => from_source(cx),
            Preference::Direct(share) => {
                race(cx, directly, &[Rival::new(share, |cx| from_source(cx).map(Some))])
            }
            Preference::Source(share) => {
                race(cx, from_source, &[Rival::new(share, |cx| directly(cx).map(Some))])
            }
        }
    }

    /// The answer over a finite field, where the coefficients have the given values.
    pub fn learn(
        &self,
        cx: Context,
        packing: &Packing,
        purpose: Purpose,
        values: &[Element],
    ) -> Result<AtPrime<Learnt>> {
        let space = &self.ring.space;
        let (input, targets) = self.split(packing, values);
        let start = || Builder::new(packing, purpose, image_of(self.input, input.clone()));
        let mut builder = start();
        match self.method {
            Method::Planned { outline, kept } => builder = fitting!(self.planned(cx, start, outline, kept)?),
            Method::Direct(mode) => fitting!(builder.f4(cx, space, mode)?),
            Method::Change { weights, kept } => fitting!(change(cx, &mut builder, space, weights, kept)?),
            Method::Given => {}
        }
        if let Some(list) = self.targets {
            fitting!(builder.normal_forms(cx, space, image_of(list, targets))?);
        }
        Ok(AtPrime::Fits(Learnt { program: builder.program, image: builder.image }))
    }

    /// The coefficients of the answer where those of the question have other values.
    pub fn replay(
        &self,
        cx: Context,
        program: &Program,
        packing: &Packing,
        values: &[Element],
    ) -> Result<AtPrime<Vec<Element>>> {
        let (input, targets) = self.split(packing, values);
        Ok(AtPrime::Fits(packing.unpack(&fitting!(program.replay(cx, packing, input, &targets)?))))
    }
}

/// The polynomials with these supports and, one after the other, coefficients.
pub(super) fn assemble(supports: &[Support], values: Vec<Element>) -> Vec<Polynomial<Vec<Element>>> {
    let mut values = values.into_iter();
    let one =
        |support: &Support| escalier_rings::general(support, values.by_ref().take(support.len()).collect());
    supports.iter().map(one).collect()
}
