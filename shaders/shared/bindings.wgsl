#if real == "f64"
enable wgpu_f64;
#endif

alias Real = {{ real }};
// Four neighbouring cells along x, or one value for each of u, v, w and θ.
alias Quad = vec4<Real>;

// A field is reached through load_*, store_*, and first_* and last_* for a quad's end cells.
#for binding in bindings
#set name = binding.name
#set space = "uniform" if binding.access == "uniform" else "storage, " ~ binding.access
#if binding.kind != "field"
@group(0) @binding({{ loop.index0 }}) var<{{ space }}> {{ name }}: {{ binding.kind }};
#elif packed
// A software driver pays for each component that it moves, so a quad travels as two 64-bit words.
@group(0) @binding({{ loop.index0 }}) var<{{ space }}> {{ name }}_quads: array<vec2<u64>>;
fn load_{{ name }}(at: u32) -> Quad {
    let pair = {{ name }}_quads[at];
    return bitcast<Quad>(vec4(u32(pair.x), u32(pair.x >> 32u), u32(pair.y), u32(pair.y >> 32u)));
}
fn first_{{ name }}(at: u32) -> Real { return bitcast<Real>(u32({{ name }}_quads[at].x)); }
fn last_{{ name }}(at: u32) -> Real { return bitcast<Real>(u32({{ name }}_quads[at].y >> 32u)); }
#if binding.access == "read_write"
fn store_{{ name }}(at: u32, value: Quad) {
    let bits = vec4<u64>(bitcast<vec4<u32>>(value));
    {{ name }}_quads[at] = bits.xz | (bits.yw << vec2(32u));
}
#endif
#else
@group(0) @binding({{ loop.index0 }}) var<{{ space }}> {{ name }}_quads: array<Quad>;
fn load_{{ name }}(at: u32) -> Quad { return {{ name }}_quads[at]; }
fn first_{{ name }}(at: u32) -> Real { return {{ name }}_quads[at].x; }
fn last_{{ name }}(at: u32) -> Real { return {{ name }}_quads[at].w; }
#if binding.access == "read_write"
fn store_{{ name }}(at: u32, value: Quad) { {{ name }}_quads[at] = value; }
#endif
#endif
#endfor
