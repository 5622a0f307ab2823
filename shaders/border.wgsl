// Moves one stored row of some fields to or from the message that travels between two ranks.
#include "shared/grid"

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= PLANE {
        return;
    }
    let at = column(id.x) + {{ stored_row }}u * BLOCK;
#for field in range(field_count)
#if outward
    store_message({{ field }}u * PLANE + id.x, load_field_{{ field }}(at));
#else
    store_field_{{ field }}(at, load_message({{ field }}u * PLANE + id.x));
#endif
#endfor
}
