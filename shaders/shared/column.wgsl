    // This thread marches through one segment of one quad's column. West and east are along x,
    // south and north along z.
    if id.x >= PLANE {
        return;
    }
    let x = id.x % QUADS_X;
    let z = id.x / QUADS_X;
    let range = segment_range(id.y, slab.row_count);
    let centre = column(id.x);
    let west = periodic_column(x + QUADS_X - 1u, z);
    let east = periodic_column(x + 1u, z);
    let south = periodic_column(x, z + CELLS_Z - 1u);
    let north = periodic_column(x, z + 1u);
    // This segment's seams: a plane for each of u, v, w and θ.
    let seams = id.y * 4u * PLANE;
    let first_row = slab.first_row;
    let now = stage;
