//! The filter's sums on x86-64, eight lanes at a time.

use std::arch::x86_64::*;

#[target_feature(enable = "avx,fma")]
pub(super) fn read(
    sinc: &super::Sinc,
    input: &[f32],
    place: &mut f64,
    step: f64,
    output: &mut [f32],
) {
    // Whatever is not slowed down has this length. Knowing it unrolls the sums.
    if sinc.taps == 64 {
        sinc.read_with(|a, b| dot(&a[..64], &b[..64]), input, place, step, output);
    } else {
        sinc.read_with(|a, b| dot(a, b), input, place, step, output);
    }
}

/// Eight floats, wherever they lie.
#[repr(C, packed)]
struct Lanes(__m256);

/// What [`super::dot`] gives. Plain loops and pointers keep it quick in the tests' build too.
#[inline]
#[target_feature(enable = "avx,fma")]
fn dot(wave: &[f32], taps: &[f32]) -> f32 {
    assert!(wave.len() == taps.len());
    let end = wave.as_ptr().wrapping_add(wave.len() & !7).cast::<Lanes>();
    let end_of_fours = wave.as_ptr().wrapping_add(wave.len() & !31).cast::<Lanes>();
    let (mut wave, mut taps) = (wave.as_ptr().cast::<Lanes>(), taps.as_ptr().cast::<Lanes>());
    macro_rules! add {
        ($($sum:ident),*) => {{$(
            // SAFETY: the loops below stop at the last whole eight floats of both slices.
            $sum = unsafe { _mm256_fmadd_ps((*wave).0, (*taps).0, $sum) };
            (wave, taps) = (wave.wrapping_add(1), taps.wrapping_add(1));
        )*}};
    }
    let [mut a, mut b, mut c, mut d] = [_mm256_setzero_ps(); 4];
    while wave != end_of_fours {
        add!(a, b, c, d);
    }
    while wave != end {
        add!(a);
    }
    let eight = _mm256_add_ps(_mm256_add_ps(a, b), _mm256_add_ps(c, d));
    let high = _mm256_extractf128_ps::<1>(eight);
    let four = _mm_add_ps(_mm256_castps256_ps128(eight), high);
    let two = _mm_add_ps(four, _mm_movehdup_ps(four));
    _mm_cvtss_f32(_mm_add_ss(two, _mm_movehl_ps(two, two)))
}
