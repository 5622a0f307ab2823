// Subtracts the gradient of the potential (the pressure change times the stage's span), which leaves
// the velocity free of divergence. The last stage also measures what limits the next step.
#include "shared/grid"

// Non-negative floats order as their bits do, and infinities and NaNs come last. So an integer
// maximum is exact, repeats from run to run, and cannot lose a NaN to fast math.
fn magnitude_bits(value: Quad) -> vec4<u32> {
    return bitcast<vec4<u32>>(vec4<f32>(value)) & vec4(0x7fffffffu);
}

fn greatest(bits: vec4<u32>) -> u32 {
    return max(max(bits.x, bits.y), max(bits.z, bits.w));
}

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
#include "shared/column"
    var forward = vec4<u32>();
    var backward = vec4<u32>();
    var speed = vec4<u32>();
    var below = load_potential(centre + row_offset(range.x) - BLOCK);

    for (var row = range.x; row < range.y; row++) {
        let here = row_offset(row);
        let at = centre + here;
        let geometry = unpack(rows[first_row + row].geometry);
        let potential = load_potential(at);
        let u = load_u(at) - inverse_gap_x * (potential - west_of(potential, last_potential(west + here)));
        let v = load_v(at) - geometry.w * geometry.y * (potential - below);
        let w = load_w(at) - inverse_gap_z * (potential - load_potential(south + here));
        let p = load_p(at) + now.inverse_span * potential;
        store_u(at, u);
        store_v(at, v);
        store_w(at, w);
        store_p(at, p);
        below = potential;
#if measures
        // Cells crossed in unit time, up the plate and down it. Both give the rate in any frame.
        let sideways = geometry.y * abs(v) + inverse_gap_z * abs(w);
        forward = max(forward, magnitude_bits(max(sideways + inverse_gap_x * u, Quad())));
        backward = max(backward, magnitude_bits(max(sideways - inverse_gap_x * u, Quad())));
        speed = max(max(speed, magnitude_bits(u)), max(magnitude_bits(v), magnitude_bits(w)));
#endif
    }
#if measures
    // Few threads hold a new record, and looking first keeps the rest from queueing at one address.
#for name in ["forward", "backward", "speed"]
    if greatest({{ name }}) > atomicLoad(&extremes[{{ loop.index0 }}]) {
        atomicMax(&extremes[{{ loop.index0 }}], greatest({{ name }}));
    }
#endfor
#endif
}
