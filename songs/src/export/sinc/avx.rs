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

#[inline]
#[target_feature(enable = "avx,fma")]
fn dot(wave: &[f32], taps: &[f32]) -> f32 {
    let add = |sum, wave: &[f32; 8], taps: &[f32; 8]| {
        // SAFETY: each array is the eight floats that are read, and need not be aligned.
        unsafe {
            _mm256_fmadd_ps(
                _mm256_loadu_ps(wave.as_ptr()),
                _mm256_loadu_ps(taps.as_ptr()),
                sum,
            )
        }
    };
    let (wave, wave_rest) = wave.as_chunks::<8>().0.as_chunks::<4>();
    let (taps, taps_rest) = taps.as_chunks::<8>().0.as_chunks::<4>();
    let [mut a, mut b, mut c, mut d] = [_mm256_setzero_ps(); 4];
    for (wave, taps) in wave.iter().zip(taps) {
        a = add(a, &wave[0], &taps[0]);
        b = add(b, &wave[1], &taps[1]);
        c = add(c, &wave[2], &taps[2]);
        d = add(d, &wave[3], &taps[3]);
    }
    for (wave, taps) in wave_rest.iter().zip(taps_rest) {
        a = add(a, wave, taps);
    }
    let eight = _mm256_add_ps(_mm256_add_ps(a, b), _mm256_add_ps(c, d));
    let four = _mm_add_ps(
        _mm256_castps256_ps128(eight),
        _mm256_extractf128_ps::<1>(eight),
    );
    let two = _mm_add_ps(four, _mm_movehdup_ps(four));
    _mm_cvtss_f32(_mm_add_ss(two, _mm_movehl_ps(two, two)))
}
