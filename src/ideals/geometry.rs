//! Implicit equations, envelopes and singular loci.

use escalier_algebra::geometry;
use escalier_base::Fingerprint;
use escalier_rings::Hashing;

use super::basis::Inclusion;
use crate::fields::{AnyField, Kind, Plain};
use crate::{Basis, Error, Ideal, Input, Options, Order, Polynomial, Result, Ring, Verified};

/// Coordinates as quotients of polynomials in some parameters.
///
/// ```
/// use escalier::{Options, Order, Parametrization};
///
/// let (text, options) = ("x = (1-t^2)/(1+t^2)\ny = 2*t/(1+t^2)", Options::new());
/// let circle = Parametrization::read(text.as_bytes(), &["t"], 0, &options)?;
/// let basis = circle.implicitize(Order::Grevlex, &options)?;
/// assert_eq!(basis.polynomials()[0].to_string(), "x^2+y^2-1");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parametrization<F: Kind = Plain> {
    parameters: Ring<F>,
    coordinates: Vec<String>,
    quotients: Vec<(escalier_rings::Polynomial, escalier_rings::Polynomial)>,
    constraints: Vec<escalier_rings::Polynomial>,
}

impl<F: Kind> Parametrization<F> {
    /// The coordinates, each with its name, numerator and denominator in the ring of the `parameters`.
    pub fn new(
        parameters: &Ring<F>,
        coordinates: impl IntoIterator<Item = (impl Into<String>, Polynomial<F>, Polynomial<F>)>,
    ) -> Result<Self> {
        let mut names = Vec::new();
        let mut quotients = Vec::new();
        for (name, numerator, denominator) in coordinates {
            names.push(name.into());
            quotients
                .push((parameters.unwrap(&numerator)?.clone(), parameters.unwrap(&denominator)?.clone()));
        }
        Ok(Self { parameters: parameters.clone(), coordinates: names, quotients, constraints: Vec::new() })
    }

    /// The same map on the parameters at which some polynomials vanish.
    pub fn constrained(mut self, polynomials: &[Polynomial<F>]) -> Result<Self> {
        self.constraints.extend(self.parameters.unwrap_all(polynomials)?);
        Ok(self)
    }

    fn read_as(
        bytes: &[u8],
        parameters: &[impl AsRef<str>],
        input: &Input,
        options: &Options,
    ) -> Result<Self> {
        let names: Vec<String> = parameters.iter().map(|name| name.as_ref().to_owned()).collect();
        let read = options.run(|cx| escalier_format::read_parametrization(cx, bytes, &names, &input.0))?;
        Ok(Self {
            parameters: Ring::of(names, read.ring),
            coordinates: read.coordinates,
            quotients: read.quotients,
            constraints: read.constraints,
        })
    }

    /// The same parametrization with its coordinates in the given sequence.
    pub fn reordered(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        let places: Option<Vec<usize>> =
            names.iter().map(|name| self.coordinates.iter().position(|own| own == name.as_ref())).collect();
        let wrong = || {
            Error::input(format!(
                "the variables must be the coordinates {}, in any sequence",
                self.coordinates.join(",")
            ))
        };
        let places = places.filter(|places| places.len() == self.coordinates.len()).ok_or_else(wrong)?;
        let (coordinates, quotients) = places
            .iter()
            .map(|&place| (self.coordinates[place].clone(), self.quotients[place].clone()))
            .unzip();
        Ok(Self { coordinates, quotients, ..self.clone() })
    }

    /// The elements of at most `degree` in the basis that [`Parametrization::implicitize`] gives, at a cost that depends
    /// on the monomials up to that degree. `order` must compare degrees first.
    pub fn implicitize_up_to(
        &self,
        order: Order,
        degree: u64,
        options: &Options,
    ) -> Result<Verified<Ideal<F>>> {
        let ring = Ring::checked(&self.coordinates, &self.parameters.field(), order)?;
        let parameters = self.parameters.variables().len();
        let found = options.verified(|cx| {
            geometry::implicitize_up_to(
                cx,
                parameters,
                ring.inner(),
                &self.quotients,
                &self.constraints,
                degree,
            )
        })?;
        Ok(Ideal::of_found(&ring, found))
    }

    /// The basis of the closure of the image, in the ring of the coordinates with `order`.
    pub fn implicitize(&self, order: Order, options: &Options) -> Result<Basis<F>> {
        let ring = Ring::checked(&self.coordinates, &self.parameters.field(), order)?;
        let parts = || self.quotients.iter().flat_map(|(numerator, denominator)| [numerator, denominator]);
        let problem = || {
            Fingerprint::new("parametrization")
                .ring(ring.inner())
                .field(&ring.inner().field)
                .polynomials(parts().chain(&self.constraints))
                .finish()
        };
        let found = options.run_as(Some(&problem), |cx| {
            geometry::implicitize(
                cx,
                self.parameters.variables().len(),
                ring.inner(),
                &self.quotients,
                &self.constraints,
            )
        })?;
        Ok(Basis::new(&ring, found).with_inclusion(Inclusion::Known))
    }
}

impl<F: Kind> Polynomial<F> {
    /// The envelope of the family `self = 0`: the basis of `(F, dF/dt)` without the parameter `t`.
    /// `order` is for the other variables.
    pub fn envelope(&self, parameter: &str, order: Order, options: &Options) -> Result<Basis<F>> {
        let position = self.ring.position(parameter)?;
        let (_, ring) = self.ring.without(&[parameter], order)?;
        let family = Ideal::new(&self.ring, [self.clone()])?;
        family.basis_in(&ring, Inclusion::Known, options, |cx| {
            geometry::envelope(cx, self.ring.inner(), &self.inner, position, ring.inner())
        })
    }
}

impl<F: Kind> Ideal<F> {
    /// The basis of an ideal of the singular points: those where the rank of the Jacobian matrix is below the
    /// codimension at the point. In pure dimension it is this ideal with the minors whose size is its codimension.
    /// A multiple component is singular everywhere, so take the [radical](Ideal::radical) first to ask about the set.
    pub fn singular_locus(&self, options: &Options) -> Result<Basis<F>> {
        self.basis(Inclusion::Unknown, options, |cx| {
            geometry::singular_locus(cx, self.ring.inner(), &self.input)
        })
    }
}

impl Parametrization {
    /// Reads lines such as `x = u^2/v`. The coordinates come in natural order.
    pub fn read(
        bytes: &[u8],
        parameters: &[impl AsRef<str>],
        characteristic: u64,
        options: &Options,
    ) -> Result<Self> {
        Self::read_as(bytes, parameters, &Input::new().characteristic(characteristic), options)
    }
}

impl Parametrization<AnyField> {
    /// Like [`Parametrization::read`], over the field that `input` gives.
    pub fn read_any(
        bytes: &[u8],
        parameters: &[impl AsRef<str>],
        input: &Input,
        options: &Options,
    ) -> Result<Self> {
        Self::read_as(bytes, parameters, input, options)
    }
}
