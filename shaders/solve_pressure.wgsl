// One tridiagonal system along y for each Fourier mode.
//
// The transforms treated each quad of four reals as two complex numbers, over a quarter of the
// length in x. The quads at wavenumbers k and −k together hold four true modes, a quarter of the
// spectrum apart. One thread takes such a pair, separates the modes, solves, and packs them again.
#include "shared/grid"

const PAIRS = {{ pairs }}u;
const PAIR_BLOCK = {{ pair_block }}u;

// Four complex numbers.
struct Modes {
    real: Quad,
    imaginary: Quad,
}

fn turn(a: Modes, cosine: Quad, sine: Quad) -> Modes {
    return Modes(a.real * cosine - a.imaginary * sine, a.real * sine + a.imaginary * cosine);
}

// The transform of length four, across the components.
fn across(a: Modes) -> Modes {
    let real = Quad(a.real.xy + a.real.zw, a.real.xy - a.real.zw);
    let imaginary = Quad(a.imaginary.xy + a.imaginary.zw, a.imaginary.xy - a.imaginary.zw);
    return Modes(
        real.xzxz + Quad(real.y, imaginary.w, -real.y, -imaginary.w),
        imaginary.xzxz + Quad(imaginary.y, -real.w, -imaginary.y, real.w),
    );
}

fn swap(a: Modes) -> Modes {
    return Modes(a.imaginary, a.real);
}

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let pair = id.x;
    if pair >= PAIRS {
        return;
    }
    let range = segment_range(id.y, slab.row_count);
    let first_row = slab.first_row;
    let positive = column(slots[pair].x);
    let negative = column(slots[pair].y);
    let cosine = load_twiddles(pair);
    let sine = load_twiddles(PAIRS + pair);
    let own = blocked(pair, PAIR_BLOCK) + PAIR_BLOCK;
    let seam = id.y * 2u * PAIRS + pair;
    let alternate = Quad(1.0, -1.0, 1.0, -1.0);

#if upward
    var swept = Modes();
    var first = Modes();
    var reach = Quad(1.0);
    var influence = Quad(1.0);
    for (var row = range.x; row < range.y; row++) {
        let at = own + row * PAIR_BLOCK;
        let plus = load_spectrum(positive + row_offset(row));
        let minus = load_spectrum(negative + row_offset(row));
        let source = across(turn(Modes(plus + minus, alternate * (plus - minus).yxwz), cosine, sine));
        let neighbours = unpack(rows[first_row + row].pressure).xy;
        let inverse_pivot = load_inverse_pivots(at);
        swept.real = inverse_pivot * (neighbours.x * swept.real - source.real);
        swept.imaginary = inverse_pivot * (neighbours.x * swept.imaginary - source.imaginary);
        store_swept_real(at, swept.real);
        store_swept_imaginary(at, swept.imaginary);
#if segmented
        reach *= neighbours.x * inverse_pivot;
        store_reach(at, reach);
        first.real += influence * swept.real;
        first.imaginary += influence * swept.imaginary;
        influence *= neighbours.y * inverse_pivot;
#endif
    }
#if segmented
    store_lower_seams(seam, swept.real);
    store_lower_seams(seam + PAIRS, swept.imaginary);
    store_upper_seams(seam, first.real);
    store_upper_seams(seam + PAIRS, first.imaginary);
#endif
#endif

#if downward
#if segmented
    let entering = Modes(load_lower_seams(seam), load_lower_seams(seam + PAIRS));
    var solution = Modes(load_upper_seams(seam), load_upper_seams(seam + PAIRS));
#else
    var solution = Modes();
#endif
    // Undoes the gain of both transforms, and the factor 2 in the separation.
    let scale = Real({{ 1 / (8 * quads_x * cells_z) }});
    for (var done = range.x; done < range.y; done++) {
        let row = range.y - 1u - (done - range.x);
        let at = own + row * PAIR_BLOCK;
        let above = unpack(rows[first_row + row].pressure).y * load_inverse_pivots(at);
        solution.real = load_swept_real(at) + above * solution.real;
        solution.imaginary = load_swept_imaginary(at) + above * solution.imaginary;
#if segmented
        let reached = load_reach(at);
        solution.real += reached * entering.real;
        solution.imaginary += reached * entering.imaginary;
#endif
        let parts = turn(swap(across(swap(solution))), scale * cosine, -scale * sine);
        let crossed = alternate * parts.imaginary.yxwz;
        store_spectrum(positive + row_offset(row), parts.real - crossed);
        store_spectrum(negative + row_offset(row), parts.real + crossed);
    }
#endif
}
