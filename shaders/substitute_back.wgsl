// The downward sweep of the implicit diffusion, which yields the predicted fields, and their
// divergence. The divergence needs u to the east and w to the north, so each thread repeats those two
// sweeps rather than wait for its neighbours. No thread reads another's swept_v, so the divergence
// replaces it.
#include "shared/grid"
#set fields = ["u", "v", "w", "theta"]
// Each sweep: its name, its field, its quad in the plane, and its swept value in the current row.
#set sweeps = [
    ["u", 0, "id.x", "load_swept_u(centre + here)"],
    ["v", 1, "id.x", "load_swept_v(centre + here)"],
    ["w", 2, "id.x", "load_swept_w(centre + here)"],
    ["theta", 3, "id.x", "load_swept_theta(centre + here)"],
    ["u_east", 0, "z * QUADS_X + (x + 1u) % QUADS_X", "Quad(first_swept_u(east + here))"],
    ["w_north", 2, "(id.x + QUADS_X) % PLANE", "load_swept_w(north + here)"],
]

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
#include "shared/column"
#for name, field, quad, swept in sweeps if fields[field] in written
#if segmented
    // What the upward sweep would have brought into this segment, had it been known.
    let entering_{{ name }} = load_lower_seams(seams + {{ field }}u * PLANE + {{ quad }});
    var {{ name }} = load_upper_seams(seams + {{ field }}u * PLANE + {{ quad }});
#else
    var {{ name }} = Quad(now.upper_wall[{{ field }}]);
#endif
#endfor

    for (var done = range.x; done < range.y; done++) {
        let row = range.y - 1u - (done - range.x);
        let here = row_offset(row);
        let inverse_height = unpack(rows[first_row + row].geometry).x;
        let downward = unpack(rows[first_row + row].downward);
#if segmented
        let reach = unpack(rows[first_row + row].reach);
#endif
#if "v" in written
        let v_above = v;
#endif
#for name, field, quad, swept in sweeps if fields[field] in written
        {
            var swept = {{ swept }};
#if segmented
            swept += reach[{{ field }}] * entering_{{ name }};
#endif
            {{ name }} = swept + downward[{{ field }}] * ({{ name }} - swept);
        }
#endfor
#for field in written
        store_{{ field }}(centre + here, {{ field }});
#endfor
#if "v" in written
        let divergence = inverse_dx * (east_of(u, u_east.x) - u) + inverse_height * (v_above - v) + inverse_dz * (w_north - w);
        store_swept_v(centre + here, divergence);
#endif
    }
}
