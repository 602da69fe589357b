//! The points of a region, numbered row by row, and the lines through them along each axis.

use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};

use escalier_base::{Context, Result};

use super::region::Region;

/// Points in a line along some axis.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub first: u32,
    pub len: u32,
}

/// The lines along one axis.
pub(super) struct Direction {
    /// Those with more than one point, longest first.
    pub lines: Vec<Line>,
    /// For each point the next in its line, if there is one.
    pub next: Vec<u32>,
}

pub(super) struct Grid {
    axes: usize,
    /// The coordinates of the first point of each row.
    origins: Vec<u32>,
    /// The first point of each row, and then the number of points.
    starts: Vec<u32>,
    pub directions: Vec<Direction>,
}

impl Grid {
    pub fn new(cx: Context, region: &Region) -> Result<Self> {
        /// The nanoseconds that a point takes for each axis.
        const LINKING: usize = 4;
        let mut grid =
            Self { axes: region.axes.len(), origins: Vec::new(), starts: vec![0], directions: Vec::new() };
        let _ = region.rows(|origin, len| {
            grid.origins.extend(origin);
            grid.starts.push((grid.points() + len) as u32);
            ControlFlow::<()>::Continue(())
        });
        let workers = cx.workers().for_work(grid.points() * grid.axes * LINKING);
        grid.directions = workers.map(0..grid.axes, |axis| grid.direction(axis))?;
        Ok(grid)
    }

    pub fn points(&self) -> usize {
        self.starts[self.rows()] as usize
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn origin(&self, row: usize) -> &[u32] {
        &self.origins[row * self.axes..][..self.axes]
    }

    pub fn points_of(&self, row: usize) -> Range<u32> {
        self.starts[row]..self.starts[row + 1]
    }

    fn direction(&self, axis: usize) -> Direction {
        let mut direction = if axis == 0 { self.along_rows() } else { self.across_rows(axis) };
        direction.lines.retain(|line| line.len > 1);
        direction.lines.sort_by_key(|line| Reverse(line.len));
        direction
    }

    fn along_rows(&self) -> Direction {
        let line = |ends: &[u32]| Line { first: ends[0], len: ends[1] - ends[0] };
        Direction {
            lines: self.starts.windows(2).map(line).collect(),
            next: (1..=self.points() as u32).collect(),
        }
    }

    fn across_rows(&self, axis: usize) -> Direction {
        let mut next = vec![0; self.points()];
        // Going backwards, the number of points from each to the end of its line.
        let mut lengths = vec![1; self.points()];
        let mut lines = Vec::new();
        let mut wanted = vec![0; self.axes];
        // A step back along the axis keeps rows in their order, so one pass finds all those before.
        let mut before = self.rows() - 1;
        for row in (0..self.rows()).rev() {
            wanted.copy_from_slice(self.origin(row));
            if wanted[axis] == 0 {
                lines.extend(self.points_of(row).map(|first| Line { first, len: lengths[first as usize] }));
                continue;
            }
            wanted[axis] -= 1;
            while self.origin(before) != wanted {
                before -= 1;
            }
            for (earlier, point) in self.points_of(before).zip(self.points_of(row)) {
                next[earlier as usize] = point;
                lengths[earlier as usize] = lengths[point as usize] + 1;
            }
        }
        Direction { lines, next }
    }
}
