//! The hashes of a problem: one that names its files in a checkpoint, and one that draws its random choices.
//!
//! Names are XXH3 hashes, and are the same on every platform and in every release. XXH3 has collisions that
//! are easy to find, so random choices come from BLAKE3.

use std::any::Any;
use std::sync::Arc;

use dashu_int::IBig;
use escalier_matrix::Random;
use twox_hash::XxHash3_128;

/// Bytes are hashed once there are so many.
const MOST_PENDING: usize = 1 << 14;

/// The two hashes of some data.
#[derive(Clone, Copy, Default)]
pub struct Digest {
    /// Tells problems apart, unless somebody has built them to collide.
    pub name: u128,
    /// The start of the cryptographic hash.
    secure: u128,
}

fn first_half(hash: blake3::Hash) -> u128 {
    u128::from_le_bytes(hash.as_bytes().as_chunks().0[0])
}

impl Digest {
    /// The digest of a few words, such as a monomial. `buffer` is scratch space.
    pub fn of_words(words: impl Iterator<Item = u64> + Clone, buffer: &mut Vec<u8>) -> Self {
        buffer.clear();
        buffer.extend(words.clone().flat_map(u64::to_le_bytes));
        let name = words.fold(Random::new(0), |random, word| random.fork(word)).word();
        Self { name: name.into(), secure: first_half(blake3::hash(buffer)) }
    }

    /// The random stream of these data and `seed`.
    pub(crate) fn random(self, seed: u64) -> Random {
        let bytes = [self.secure, seed.into()].map(u128::to_le_bytes);
        Random::new(first_half(blake3::hash(bytes.as_flattened())) as u64)
    }
}

/// A digest that is being built.
pub struct Fingerprint {
    name: XxHash3_128,
    secure: blake3::Hasher,
    /// The bytes that both hashes are still to take.
    pending: Vec<u8>,
    /// The secure halves of the digests among those bytes, which the name does not cover.
    pending_secure: Vec<u8>,
    /// The digests of the items in the list that was seen last.
    known: Option<(Arc<dyn Any + Send + Sync>, Vec<Digest>)>,
}

impl Fingerprint {
    /// Starts with a label that tells kinds of problem apart.
    pub fn new(label: &str) -> Self {
        let (name, secure) = (XxHash3_128::new(), blake3::Hasher::new());
        Self { name, secure, pending: Vec::new(), pending_secure: Vec::new(), known: None }.text(label)
    }

    fn flush(&mut self) {
        self.name.write(&self.pending);
        let lengths = [&self.pending, &self.pending_secure].map(|bytes| (bytes.len() as u64).to_le_bytes());
        self.secure.update(lengths.as_flattened()).update(&self.pending).update(&self.pending_secure);
        self.pending.clear();
        self.pending_secure.clear();
    }

    /// Adds words, and their number.
    pub fn words(mut self, words: impl ExactSizeIterator<Item = u64>) -> Self {
        self.pending.extend((words.len() as u64).to_le_bytes());
        let start = self.pending.len();
        self.pending.resize(start + 8 * words.len(), 0);
        for (bytes, word) in self.pending[start..].as_chunks_mut().0.iter_mut().zip(words) {
            *bytes = word.to_le_bytes();
        }
        if self.pending.len() > MOST_PENDING {
            self.flush();
        }
        self
    }

    /// The digest of some residues alone.
    pub fn of_residues(values: &[u64]) -> Digest {
        values
            .chunks(1024)
            .fold(Self::new("residues"), |hash, some| hash.words(some.iter().copied()))
            .finish()
    }

    /// Adds a text.
    pub fn text(self, text: &str) -> Self {
        self.words(text.bytes().map(u64::from))
    }

    /// Adds the name of other data.
    pub fn name(self, name: u128) -> Self {
        self.words([name as u64, (name >> 64) as u64].into_iter())
    }

    /// Adds the digest of other data.
    pub fn hash(mut self, hash: Digest) -> Self {
        self.pending_secure.extend(hash.secure.to_le_bytes());
        self.name(hash.name)
    }

    /// Adds an integer.
    pub fn integer(mut self, number: &IBig) -> Self {
        self.pending.push((*number < IBig::ZERO).into());
        self.words(number.as_sign_words().1.iter().copied())
    }

    /// Adds the items at some places of a list. `digests` gives those of all its items, and is called once as long as
    /// the list stays the same.
    pub fn selection<L: Any + Send + Sync>(
        mut self,
        list: &Arc<L>,
        places: &[u32],
        digests: impl FnOnce() -> Vec<Digest>,
    ) -> Self {
        let known = self.known.take().filter(|known| std::ptr::addr_eq(&*known.0, &**list));
        let known = known.unwrap_or_else(|| (list.clone(), digests()));
        let selected = places.iter().map(|&place| &known.1[place as usize]);
        selected.clone().for_each(|digest| self.pending_secure.extend(digest.secure.to_le_bytes()));
        self = self.words(selected.map(|digest| digest.name as u64));
        Self { known: Some(known), ..self }
    }

    /// The digest.
    pub fn finish(mut self) -> Digest {
        self.flush();
        Digest { name: self.name.finish_128(), secure: first_half(self.secure.finalize()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_with_one_name_draw_different_numbers() {
        // XXH3 only adds up the words of one lane whose low halves equal those of its key.
        const KEYS: [u64; 2] = [0x396c_feb8, 0x2c81_017c];
        let digest = |first: u64, second: u64| {
            let mut words = [0; 400];
            // After the label and the count, these are the first lane of the first two stripes of a block.
            (words[126], words[134]) = (first, second);
            Fingerprint::new("").words(words.into_iter()).finish()
        };
        let [a, b] = [0, 1].map(|shift: u64| digest(KEYS[0] + (shift << 32), KEYS[1] + ((1 - shift) << 32)));
        assert_eq!(a.name, b.name);
        assert_ne!(a.random(0).word(), b.random(0).word());
        assert_ne!(a.random(0).word(), a.random(1).word());
    }
}
