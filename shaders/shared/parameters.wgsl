// What the host tells the kernels. The twins are in src/solver/parameters.rs.
// A Quad here holds one value for each of u, v, w and θ, unless its comment says otherwise.

// One Runge–Kutta stage.
struct Stage {
    diffusivity: Quad,
    lower_wall: Quad,
    upper_wall: Quad,
    // Force per unit θ.
    buoyancy: Quad,
    // A uniform force along x and along y, the heat flux through the lower wall, and the stratification.
    sources: Quad,
    inverse_dx: Real,
    inverse_dz: Real,
    frame_speed: Real,
    // The step times the weights of this stage's and the last stage's explicit terms.
    weight_now: Real,
    weight_before: Real,
    // The time that this stage covers.
    span: Real,
    half_span: Real,
    inverse_span: Real,
}

// One plane of cells, in one stage.
struct Row {
    // 1 / the cell's height, 1 / the distance from the centre below, this cell's share of that
    // distance, and 0 if the lower face is a wall (else 1).
    geometry: Stored,
    // Diffusivity over distance, to the value below and to the value above.
    conductance_below: Stored,
    conductance_above: Stored,
    // Weights of the neighbour in the upward and downward sweeps of the implicit solve.
    upward: Stored,
    downward: Stored,
    // How much of the value entering the segment reaches this row, and how much of this row
    // reaches the segment's first.
    reach: Stored,
    influence: Stored,
    // The pressure equation's couplings to the rows below and above; the rest is unused.
    pressure: Stored,
}

// The rows that one set of buffers holds.
struct Slab {
    first_row: u32,
    row_count: u32,
    first_segment: u32,
    segment_count: u32,
}

// How a segment passes on what enters it, for four independent systems.
struct Coupling {
    // From below to its last row; from below to its first row; from above to its first row.
    through: Quad,
    reflected: Quad,
    back: Quad,
}

// A part of a slab, in stored rows and in quads of a plane.
struct Window {
    first_row: u32,
    row_count: u32,
    first_column: u32,
    column_count: u32,
}

// One of multigrid's steps, on the lines from `first` to `end` of one level.
struct Task {
    kind: u32,
    first: u32,
    end: u32,
    // The step from one of a line's quads to the next: in this level, and in the one that is read.
    stride: u32,
    source_stride: u32,
    // Where its terms begin, and how many fours of them each line has.
    table: u32,
    table_width: u32,
    // Where each array begins in its buffer. A transfer writes to `solution`.
    source: u32,
    solution: u32,
    swept: u32,
    ratio: u32,
    padding: u32,
}
