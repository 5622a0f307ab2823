// Joins tridiagonal systems that were swept segment by segment, each as if nothing entered it.
// On entry lower_seams holds each segment's last swept value, and upper_seams the solution in its
// first row. On exit they hold what truly enters each segment from below and from above. `carried`
// hands the chain from one slab to the next. Among ranks there is no chain: a first pass leaves the whole
// slab's two ends in `carried`, and the host puts in their place what enters it.
#include "shared/parameters"

const WIDTH = {{ width }}u;
const SYSTEMS = {{ systems }}u * WIDTH;

fn coupling_of(segment: u32, system: u32) -> u32 {
#if per_mode
    return segment * WIDTH + system % WIDTH;
#else
    return (slab.first_segment + segment) * 4u + system / WIDTH;
#endif
}

#macro at_wall(wall)
#if per_mode
Quad()
#else
Quad(stage.{{ wall }}[system / WIDTH])
#endif
#endmacro

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let system = id.x;
    if system >= SYSTEMS {
        return;
    }
    let count = slab.segment_count;
#if not upward and not downward
    var last = Quad();
    var first = Quad();
    var influence = Quad(1.0);
    for (var segment = 0u; segment < count; segment++) {
        let at = segment * SYSTEMS + system;
        let coupling = couplings[coupling_of(segment, system)];
        first += influence * (load_upper_seams(at) + coupling.reflected * last);
        influence *= coupling.back;
        last = load_lower_seams(at) + coupling.through * last;
    }
    store_carried(system, last);
    store_carried(SYSTEMS + system, first);
#endif
#if upward
    var rising = {{ at_wall("lower_wall") if lowest and not among_ranks else "load_carried(system)" }};
    for (var segment = 0u; segment < count; segment++) {
        let at = segment * SYSTEMS + system;
        let coupling = coupling_of(segment, system);
        let last = load_lower_seams(at);
        store_lower_seams(at, rising);
        store_upper_seams(at, load_upper_seams(at) + couplings[coupling].reflected * rising);
        rising = last + couplings[coupling].through * rising;
    }
#if not highest and not among_ranks
    store_carried(system, rising);
#endif
#endif
#if downward
    var falling = {{ "load_carried(SYSTEMS + system)" if among_ranks else at_wall("upper_wall") if highest else "load_carried(system)" }};
    for (var done = 0u; done < count; done++) {
        let segment = count - 1u - done;
        let at = segment * SYSTEMS + system;
        let first = load_upper_seams(at);
        store_upper_seams(at, falling);
        falling = first + couplings[coupling_of(segment, system)].back * falling;
    }
#if not lowest and not among_ranks
    store_carried(system, falling);
#endif
#endif
}
