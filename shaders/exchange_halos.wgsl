// Two neighbouring slabs fill each other's halo rows.
#include "shared/grid"

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= PLANE {
        return;
    }
    let bottom = column(id.x);
    // `slab` is the lower one.
    let top = bottom + slab.row_count * BLOCK;
#for field in range(field_count)
    store_upper_{{ field }}(bottom, load_lower_{{ field }}(top));
    store_lower_{{ field }}(top + BLOCK, load_upper_{{ field }}(bottom + BLOCK));
#endfor
}
