// A plain copy, which measures the bandwidth that a kernel can reach on this device.

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    // A group takes {{ rounds }} consecutive runs, so that starting it costs little.
    let first = id.x / {{ group_size }}u * {{ group_size * rounds }}u + id.x % {{ group_size }}u;
#for round in range(rounds)
    store_sink(first + {{ round * group_size }}u, load_source(first + {{ round * group_size }}u));
#endfor
}
