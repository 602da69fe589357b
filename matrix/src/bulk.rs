//! Filling, joining and sorting long vectors on several threads.

use crate::{Stopped, Workers};

/// The bytes in a page of memory, and the nanoseconds that the first write to one takes.
const PAGE: usize = 4096;
const FAULT: usize = 1000;
/// The pages that a thread takes at once.
const PAGES: usize = 32;
/// The nanoseconds that sorting takes for an item.
const SORTING: usize = 40;

impl Workers<'_> {
    /// Appends `more` copies of `value`. Fetching new pages costs far more than filling them, and is shared.
    pub fn extend<T: Copy + Send + Sync>(
        self,
        list: &mut Vec<T>,
        more: usize,
        value: T,
    ) -> Result<(), Stopped> {
        let per_page = (PAGE / size_of::<T>()).max(1);
        let workers = self.for_work(more / per_page * FAULT);
        list.reserve(more);
        if workers.threads > 1 {
            workers.each(list.spare_capacity_mut()[..more].chunks_mut(PAGES * per_page), |pages| {
                pages.iter_mut().step_by(per_page).for_each(|item| _ = item.write(value));
            })?;
        }
        list.resize(list.len() + more, value);
        Ok(())
    }

    /// `len` copies of `value`.
    pub fn filled<T: Copy + Send + Sync>(self, len: usize, value: T) -> Result<Vec<T>, Stopped> {
        let mut list = Vec::new();
        self.extend(&mut list, len, value).map(|()| list)
    }

    /// The parts one after the other.
    pub fn concat<T: Copy + Send + Sync>(self, mut parts: Vec<Vec<T>>) -> Result<Vec<T>, Stopped> {
        let len: usize = parts.iter().map(Vec::len).sum();
        let workers = self.for_work(len * size_of::<T>() / PAGE * FAULT);
        match parts.iter().find_map(|part| part.first()) {
            _ if parts.len() == 1 => Ok(parts.swap_remove(0)),
            Some(&first) if workers.threads > 1 => {
                let mut whole = workers.filled(len, first)?;
                let mut rest = &mut whole[..];
                let places =
                    parts.into_iter().filter_map(|part| Some((rest.split_off_mut(..part.len())?, part)));
                workers.each(places, |(place, part)| place.copy_from_slice(&part))?;
                Ok(whole)
            }
            _ => Ok(parts.concat()),
        }
    }

    /// Sorts by a key. Equal items may end up in any sequence.
    pub fn sort<T: Send, K: Ord>(
        self,
        items: &mut [T],
        key: &(impl Fn(&T) -> K + Sync),
    ) -> Result<(), Stopped> {
        let workers = self.for_work(SORTING * items.len());
        if workers.threads == 1 {
            items.sort_unstable_by_key(key);
            return Ok(());
        }
        let low_threads = workers.threads / 2;
        let middle = items.len() * low_threads / workers.threads;
        let (low, _, high) = items.select_nth_unstable_by_key(middle, key);
        let (low, high) = workers.join(
            || Workers { threads: low_threads, ..workers }.sort(low, key),
            || Workers { threads: workers.threads - low_threads, ..workers }.sort(high, key),
        )?;
        low.and(high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn bulk_operations_agree_with_plain_ones() {
        let mut random = Random::new(9);
        for (threads, len) in [(1, 1000), (2, 0), (3, 70_001), (64, 300_000)] {
            let workers = Workers::unlimited(threads);
            let mut items: Vec<u64> = (0..len).map(|_| random.below(5000)).collect();
            let parts = items.chunks(999).map(<[u64]>::to_vec).chain([Vec::new()]).collect();
            assert_eq!(workers.concat(parts).unwrap(), items);
            let mut expected = [items.clone(), vec![7; len]].concat();
            workers.extend(&mut items, len, 7).unwrap();
            assert_eq!(items, expected);
            expected.sort_unstable();
            workers.sort(&mut items, &|&item| item).unwrap();
            assert_eq!(items, expected);
        }
    }
}
