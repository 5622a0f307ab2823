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
#if walled
    let side_x = side_along_x(x);
    let side_z = side_along_z(z);
    let inverse_dx = side_x.inverse_width;
    let inverse_dz = side_z.inverse_width;
    // For the pressure's gradient, which must not push through a wall.
    let inverse_gap_x = side_x.open * side_x.inverse_gap;
    let inverse_gap_z = side_z.open * side_z.inverse_gap;
#else
    let inverse_dx = now.inverse_dx;
    let inverse_dz = now.inverse_dz;
    let inverse_gap_x = now.inverse_dx;
    let inverse_gap_z = now.inverse_dz;
#endif
