// Transport of one quantity through its own control volume.

// A value and its six neighbours.
struct Star {
    centre: Quad,
    west: Quad,
    south: Quad,
    below: Quad,
    east: Quad,
    north: Quad,
    above: Quad,
}

// The velocities through the six faces.
struct Faces {
    west: Quad,
    south: Quad,
    below: Quad,
    east: Quad,
    north: Quad,
    above: Quad,
}

fn halfway(a: Quad, b: Quad) -> Quad {
    return 0.5 * (a + b);
}

// Exact where a = b, which WGSL's mix does not promise.
fn towards(a: Quad, b: Quad, weight: Real) -> Quad {
    return a + weight * (b - a);
}

// Advection in the moving frame, and diffusion along x and z. Face values are plain means, on a
// stretched grid too: that is what conserves kinetic energy and θ².
fn explicit_terms(q: Star, flow: Faces, inverse_height: Real, diffusivity: Real, now: Stage) -> Quad {
    let along_x = (flow.east - now.frame_speed) * (q.centre + q.east) - (flow.west - now.frame_speed) * (q.centre + q.west);
    let along_y = flow.above * (q.centre + q.above) - flow.below * (q.centre + q.below);
    let along_z = flow.north * (q.centre + q.north) - flow.south * (q.centre + q.south);
    let advection = 0.5 * (now.inverse_dx * along_x + inverse_height * along_y + now.inverse_dz * along_z);
    let curvature_x = (q.east - q.centre) + (q.west - q.centre);
    let curvature_z = (q.north - q.centre) + (q.south - q.centre);
    return diffusivity * (now.inverse_dx * now.inverse_dx * curvature_x + now.inverse_dz * now.inverse_dz * curvature_z) - advection;
}

fn wall_normal_diffusion(q: Star, below: Real, above: Real, inverse_height: Real) -> Quad {
    return inverse_height * (above * (q.above - q.centre) + below * (q.below - q.centre));
}

#if walled
// Diffusion along x or z: 1 / the control volume's length, the conductances to either side, and
// whether the values there count. A no-slip wall stands for a neighbour of zero.
struct Reach {
    inverse_size: Quad,
    before: Quad,
    after: Quad,
    open: Quad,
    next_open: Quad,
}

fn spanned(before: Quad, after: Quad, share: Quad) -> Quad {
    return before + share * (after - before);
}

// For a velocity that points along the direction, one that points across it, and the temperature.
fn lengthwise(side: Side) -> Reach {
    return Reach(side.inverse_gap, side.last_inverse_width, side.inverse_width, Quad(1.0), Quad(1.0));
}

fn crosswise(side: Side) -> Reach {
    return Reach(side.inverse_width, side.inverse_gap, side.next_inverse_gap, side.open, side.next_open);
}

fn insulated(side: Side) -> Reach {
    return Reach(side.inverse_width, side.open * side.inverse_gap, side.next_open * side.next_inverse_gap, Quad(1.0), Quad(1.0));
}

// The gain along one direction, by the same rules as in `explicit_terms`.
fn exchange(centre: Quad, before: Quad, after: Quad, inflow: Quad, outflow: Quad, diffusivity: Real, reach: Reach) -> Quad {
    let diffusion = reach.after * (reach.next_open * after - centre) + reach.before * (reach.open * before - centre);
    return reach.inverse_size * (diffusivity * diffusion - 0.5 * (outflow * (centre + after) - inflow * (centre + before)));
}

fn walled_terms(q: Star, flow: Faces, inverse_height: Real, diffusivity: Real, x: Reach, z: Reach) -> Quad {
    return exchange(q.centre, q.west, q.east, flow.west, flow.east, diffusivity, x)
        + exchange(q.centre, q.south, q.north, flow.south, flow.north, diffusivity, z)
        - 0.5 * inverse_height * (flow.above * (q.centre + q.above) - flow.below * (q.centre + q.below));
}
#endif
