// Adds the shares of each plane sum in a fixed order, and divides by the plane's cells.

const SHARES = {{ shares }}u;

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= arrayLength(&averages_quads) {
        return;
    }
    var sum = Quad();
    for (var first = 0u; first < SHARES; first += 32u) {
        var branch = Quad();
        for (var share = first; share < min(first + 32u, SHARES); share++) {
            branch += load_partials(id.x * SHARES + share);
        }
        sum += branch;
    }
    store_averages(id.x, sum / Real({{ cells }}));
}
