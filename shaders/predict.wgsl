// The predictor: explicit terms, the last pressure gradient, and the upward sweep of the implicit
// wall-normal diffusion, in one march along y. Velocities sit on each cell's west, lower and south
// faces. Reads u, v, w, theta and p; writes swept_* and history_* for the fields in `written`.
#include "shared/grid"
#include "shared/transport"
#set fields = ["u", "v", "w", "theta"]
#set reaches = [["lengthwise", "crosswise"], ["crosswise", "crosswise"], ["crosswise", "lengthwise"], ["insulated", "insulated"]]

// The flow through a face that spans half of each of two cells along x or z.
#macro spanning(axis, before, after)
{{ "spanned(" ~ before ~ ", " ~ after ~ ", side_" ~ axis ~ ".share)" if walled else "halfway(" ~ before ~ ", " ~ after ~ ")" }}
#endmacro

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
#include "shared/column"
    let south_east = periodic_column(x + 1u, z + CELLS_Z - 1u);
    let north_west = periodic_column(x + QUADS_X - 1u, z + 1u);

    // What the march carries from one row to the next, so that nothing is loaded twice.
    let start = row_offset(range.x);
    var conductance_below = unpack(rows[first_row + range.x].conductance_below);
#for field in fields
    var {{ field }}_below = load_{{ field }}(centre + start - BLOCK);
    var {{ field }}_centre = load_{{ field }}(centre + start);
#if segmented
    var swept_{{ field }} = Quad();
    var lowest_{{ field }} = Quad();
#else
    var swept_{{ field }} = Quad(now.lower_wall[{{ loop.index0 }}]);
#endif
#endfor
    var p_below = load_p(centre + start - BLOCK);
    var u_east_below = east_of(u_below, first_u(east + start - BLOCK));
    var w_north_below = load_w(north + start - BLOCK);
    var v_west = west_of(v_centre, last_v(west + start));
    var v_south = load_v(south + start);

    for (var row = range.x; row < range.y; row++) {
        let here = row_offset(row);
        let geometry = unpack(rows[first_row + row].geometry);
        let conductance_above = unpack(rows[first_row + row].conductance_above);
        let upward = unpack(rows[first_row + row].upward);
#if segmented
        let influence = unpack(rows[first_row + row].influence);
#endif
        // v's control volume spans two half cells.
        let inverse_height = geometry.xyxx;
        let share = geometry.z;

#for field in fields
        let {{ field }} = Star(
            {{ field }}_centre,
#if field == "v"
            v_west,
            v_south,
#else
            west_of({{ field }}_centre, last_{{ field }}(west + here)),
            load_{{ field }}(south + here),
#endif
            {{ field }}_below,
            east_of({{ field }}_centre, first_{{ field }}(east + here)),
            load_{{ field }}(north + here),
            load_{{ field }}(centre + here + BLOCK),
        );
#endfor
        let u_south_east = east_of(u.south, first_u(south_east + here));
        let w_north_west = west_of(w.north, last_w(north_west + here));
        let v_west_above = west_of(v.above, last_v(west + here + BLOCK));
        let v_south_above = load_v(south + here + BLOCK);

        let flow_u = Faces(
            halfway(u.west, u.centre), {{ spanning("x", "w.west", "w.centre") }}, {{ spanning("x", "v.west", "v.centre") }},
            halfway(u.centre, u.east), {{ spanning("x", "w_north_west", "w.north") }}, {{ spanning("x", "v_west_above", "v.above") }},
        );
        let flow_v = Faces(
            towards(u.below, u.centre, share), towards(w.below, w.centre, share), halfway(v.below, v.centre),
            towards(u_east_below, u.east, share), towards(w_north_below, w.north, share), halfway(v.centre, v.above),
        );
        let flow_w = Faces(
            {{ spanning("z", "u.south", "u.centre") }}, halfway(w.south, w.centre), {{ spanning("z", "v.south", "v.centre") }},
            {{ spanning("z", "u_south_east", "u.east") }}, halfway(w.centre, w.north), {{ spanning("z", "v_south_above", "v.above") }},
        );
        let flow_theta = Faces(u.centre, w.centre, v.centre, u.east, w.north, v.above);

        let force_u = now.buoyancy.x * halfway(theta.west, theta.centre);
        let force_v = now.buoyancy.y * halfway(theta.below, theta.centre);

        let p = load_p(centre + here);
        let gradient_u = inverse_gap_x * (p - west_of(p, last_p(west + here)));
        let gradient_v = geometry.y * (p - p_below);
        let gradient_w = inverse_gap_z * (p - load_p(south + here));

#for field in fields
#set f = loop.index0
        {
#if walled
            var tendency = walled_terms({{ field }}, flow_{{ field }}, inverse_height[{{ f }}], now.diffusivity[{{ f }}], {{ reaches[f][0] }}(side_x), {{ reaches[f][1] }}(side_z));
#else
            var tendency = explicit_terms({{ field }}, flow_{{ field }}, inverse_height[{{ f }}], now.diffusivity[{{ f }}], now);
#endif
#if field in ["u", "v"]
            tendency += force_{{ field }}{{ " + now.sources[" ~ f ~ "]" if has_sources else "" }};
#elif field == "theta" and has_sources
            tendency += (1.0 - geometry.w) * geometry.x * now.sources.z - now.sources.w * halfway(u.centre, u.east);
#endif
            let diffusion = wall_normal_diffusion({{ field }}, conductance_below[{{ f }}], conductance_above[{{ f }}], inverse_height[{{ f }}]);
            var change = now.weight_now * tendency + now.half_span * diffusion;
#if field != "theta"
            change -= now.span * gradient_{{ field }};
#endif
#if reads_history and field in written
            change += now.weight_before * load_history_{{ field }}(centre + here);
#endif
#if writes_history and field in written
            store_history_{{ field }}(centre + here, tendency);
#endif
#if field == "v"
            change *= geometry.w;
#elif walled and field != "theta"
            change *= side_{{ "x" if field == "u" else "z" }}.open;
#endif
            swept_{{ field }} = towards({{ field }}.centre + change, swept_{{ field }}, upward[{{ f }}]);
#if field in written
            store_swept_{{ field }}(centre + here, swept_{{ field }});
#endif
#if segmented
            lowest_{{ field }} += influence[{{ f }}] * swept_{{ field }};
#endif
            {{ field }}_below = {{ field }}.centre;
            {{ field }}_centre = {{ field }}.above;
        }
#endfor
        conductance_below = conductance_above;
        p_below = p;
        u_east_below = u.east;
        w_north_below = w.north;
        v_west = v_west_above;
        v_south = v_south_above;
    }

#if segmented
#for field in fields
#if field in written
    store_lower_seams(seams + {{ loop.index0 }}u * PLANE + id.x, swept_{{ field }});
    store_upper_seams(seams + {{ loop.index0 }}u * PLANE + id.x, lowest_{{ field }});
#endif
#endfor
#endif
}
