//! Searching a short stretch of text, many bytes at a time.

/// `memchr` is faster for longer stretches, since it uses wider vectors.
const MAX_SEARCH_BYTES: usize = 128;
const CHUNK_BYTES: usize = 16;

/// The index of the first byte from `start` on that is `wanted`, if it is near and the text goes
/// on well beyond it. `wanted` must not branch, so that it compiles to vector instructions.
#[inline(always)]
pub(super) fn find(bytes: &[u8], start: usize, wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let searched = bytes.get(start..)?.first_chunk::<MAX_SEARCH_BYTES>()?;
    let (chunks, _) = searched.as_chunks::<CHUNK_BYTES>();
    for (index, chunk) in chunks.iter().enumerate() {
        let mut marks = [0; CHUNK_BYTES];
        for (mark, &byte) in marks.iter_mut().zip(chunk) {
            *mark = if wanted(byte) { u8::MAX } else { 0 };
        }
        if let Some(first) = first_marked(marks) {
            return Some(start + CHUNK_BYTES * index + first);
        }
    }
    None
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
#[allow(unsafe_code)]
fn first_marked(marks: [u8; CHUNK_BYTES]) -> Option<usize> {
    use core::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};

    // SAFETY: this is compiled only with SSE2, and the load reads the 16 bytes of `marks`.
    let marked = unsafe { _mm_movemask_epi8(_mm_loadu_si128(marks.as_ptr().cast())) };
    (marked != 0).then(|| marked.trailing_zeros() as usize)
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
fn first_marked(marks: [u8; CHUNK_BYTES]) -> Option<usize> {
    let marked = u128::from_le_bytes(marks);
    (marked != 0).then(|| marked.trailing_zeros() as usize / 8)
}
