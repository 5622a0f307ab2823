// Partial sums over each plane: each thread adds its share, and sum_partials adds the shares.
// "means" covers the halo rows too. The other modes take moments about those means, and their
// order is that of `Sum` in src/solver/statistics.rs.
#include "shared/grid"

const SHARES = {{ shares }}u;
const TERMS = PLANE / SHARES;

fn total(value: Quad) -> Real {
    return (value.x + value.y) + (value.z + value.w);
}

fn totals(a: Quad, b: Quad, c: Quad, d: Quad) -> Quad {
    return Quad(total(a), total(b), total(c), total(d));
}

fn squared(value: Quad) -> Quad {
    return value * value;
}

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let row_count = slab.row_count + {{ 2 if mode == "means" else 0 }}u;
    if id.x >= row_count * SHARES {
        return;
    }
    // Neighbouring threads must read neighbouring memory.
#if block < quads_x * cells_z
    let row = id.x % row_count;
    let share = id.x / row_count;
    let first = share * TERMS;
    let stride = 1u;
#else
    let row = id.x / SHARES;
    let share = id.x % SHARES;
    let first = share;
    let stride = SHARES;
#endif
#for sum in range(sums)
    var sum_{{ sum }} = Quad();
#endfor

#if mode == "means"
    for (var term = 0u; term < TERMS; term++) {
        let at = column(first + term * stride) + row * BLOCK;
        sum_0 += totals(load_u(at), load_w(at), load_theta(at), load_p(at));
    }
#else
    // Of u, w, θ and p. The mean of v is zero, by continuity.
    let mean = load_means(row + 1u);
    let mean_below = load_means(row);
    let here = row_offset(row);
    for (var term = 0u; term < TERMS; term++) {
        let quad = first + term * stride;
        let at = column(quad) + here;
        let u = load_u(at) - mean.x;
        let v = load_v(at);
        let w = load_w(at) - mean.y;
        let theta = load_theta(at) - mean.z;
        sum_0 += totals(u * u, v * v, w * w, theta * theta);
#if mode == "moments"
        let x = quad % QUADS_X;
        let z = quad / QUADS_X;
        let east = periodic_column(x + 1u, z) + here;
        let north = periodic_column(x, z + 1u) + here;
        let p = load_p(at) - mean.w;
        let u_east = east_of(u, first_u(east) - mean.x);
        let w_east = east_of(w, first_w(east) - mean.y);
        let theta_east = east_of(theta, first_theta(east) - mean.z);
        let u_north = load_u(north) - mean.x;
        let w_north = load_w(north) - mean.y;
        let theta_north = load_theta(north) - mean.z;
        let v_west = west_of(v, last_v(periodic_column(x + QUADS_X - 1u, z) + here));
        let v_south = load_v(periodic_column(x, z + CELLS_Z - 1u) + here);
        let v_above = load_v(at + BLOCK);
        let u_below = load_u(at - BLOCK) - mean_below.x;
        let w_below = load_w(at - BLOCK) - mean_below.y;
        let theta_below = load_theta(at - BLOCK) - mean_below.z;
        let p_below = load_p(at - BLOCK) - mean_below.w;

        // Fluxes through the lower face are formed as the solver forms them, so that budgets close.
        let v_at_u = 0.5 * (v + v_west);
        let v_at_w = 0.5 * (v + v_south);
        let u_centre = 0.5 * (u + u_east);
        let w_centre = 0.5 * (w + w_north);
        sum_1 += totals(u, w, theta, p * p);
        sum_2 += 0.5 * totals(v_at_u * (u + u_below), v_at_w * (w + w_below), v * (theta + theta_below), v * (p + p_below));
        sum_3 += totals(u_centre * theta, w_centre * theta, u_centre * w_centre, squared(v_above - v));
        sum_4 += totals(u * u * u, v * v * v, w * w * w, theta * theta * theta);
        sum_5 += totals(squared(u * u), squared(v * v), squared(w * w), squared(theta * theta));
        sum_6 += totals(
            0.5 * (v_at_u * u * u_below + v_at_w * w * w_below),
            0.25 * (v + v_above) * v * v_above,
            v * theta * theta_below,
            squared(theta - theta_below),
        );
        let along_x = stage.inverse_dx * stage.inverse_dx;
        let along_z = stage.inverse_dz * stage.inverse_dz;
        sum_7 += totals(
            along_x * (squared(u_east - u) + squared(w_east - w)) + along_z * (squared(u_north - u) + squared(w_north - w)),
            along_x * squared(v - v_west) + along_z * squared(v - v_south),
            along_x * squared(theta_east - theta) + along_z * squared(theta_north - theta),
            squared(u - u_below) + squared(w - w_below),
        );
#endif
    }
#endif
#for sum in range(sums)
    store_partials((row * {{ sums }}u + {{ sum }}u) * SHARES + share, sum_{{ sum }});
#endfor
}
