//! Long sums in brackets. For each sign of a sum Sage takes a level of recursion, and Macaulay2
//! is many times slower on a flat one.

/// The terms in a bracket, and the brackets in one of the next level.
const GROUP: usize = 200;

/// The number of brackets that open at term `index`, or close before it, in a sum of `count` terms.
fn levels(index: usize, count: usize) -> usize {
    let mut levels = 0;
    let mut size = GROUP;
    while size < count && index.is_multiple_of(size) {
        levels += 1;
        size *= GROUP;
    }
    levels
}

/// Regroups the polynomial of `count` terms that ends `text` and begins at `start`, unless it is short.
pub(super) fn regroup(text: &mut Vec<u8>, start: usize, count: usize) {
    if count <= GROUP {
        return;
    }
    let sum = text.split_off(start);
    let depth = levels(0, count);
    text.resize(text.len() + depth, b'(');
    let (mut index, mut brackets) = (0, 0);
    for (at, &byte) in sum.iter().enumerate() {
        brackets += i32::from(byte == b'(') - i32::from(byte == b')');
        if at > 0 && brackets == 0 && matches!(byte, b'+' | b'-') {
            index += 1;
            let levels = levels(index, count);
            if levels > 0 {
                text.resize(text.len() + levels, b')');
                text.extend(b"+\n");
                text.resize(text.len() + levels, b'(');
                if byte == b'+' {
                    continue;
                }
            }
        }
        text.push(byte);
    }
    text.resize(text.len() + depth, b')');
}
