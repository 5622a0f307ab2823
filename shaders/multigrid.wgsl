// Multigrid's tasks, each on some of a level's lines along y. A large level's task is a kernel of its own.
// The small levels would spend their time on launches, so one workgroup does all their tasks in turn,
// in one buffer.
#include "shared/parameters"
#set held = {"source": "small", "solution": "small", "swept": "small", "ratio": "small"} if fused else {"source": "source", "solution": "solution", "swept": "swept", "ratio": "ratio"}

const ROW_QUADS = {{ row_quads }}u;
// The kinds of task, as `Kind` in src/solver/multigrid/tasks.rs orders them.
const RELAX_ALONE = 0u;
const OVER_RELAX = 2u;
const RESTRICT = 3u;
const PROLONG = 4u;

// Where a line begins. As with the fields, a CPU keeps a few lines' quads together.
fn start_of(line: u32) -> u32 {
#if bundle > 1
    return line / {{ bundle }}u * ({{ bundle }}u * ROW_QUADS) + line % {{ bundle }}u;
#else
    return line;
#endif
}

#if smooths and local_scratch
// Between a line's two sweeps, its scratch stays in a CPU's cache.
var<workgroup> scratch: array<Stored, 2u * {{ group_size }}u * ROW_QUADS>;
#endif

#if smooths
// Solves one line exactly, with its four neighbours held. So no stretching in y, however strong, slows it.
fn smooth_line(task: Task, line: u32, lane: u32) {
    let start = start_of(line);
    let stride = task.stride;
    let beside = sources[task.table + line];
    let couplings = load_weights(task.table + line);
    let heeded = select(couplings, Quad(), task.kind == RELAX_ALONE);
    let sideways = (couplings.x + couplings.y) + (couplings.z + couplings.w);

    var carried = Real();
    var retained = Real();
    for (var quad = 0u; quad < ROW_QUADS; quad++) {
        let along = quad * stride;
        var source = -load_{{ held.source }}(task.source + start + along);
#if has_neighbours
#for side in range(4)
        source += heeded[{{ side }}] * load_{{ held.solution }}(task.solution + beside[{{ side }}] + along);
#endfor
#endif
        let below = load_row_couplings(2u * quad);
        let above = load_row_couplings(2u * quad + 1u);
        var swept = Quad();
        var ratio = Quad();
#for part in range(4)
        {
            // Sums of positive terms only, as in src/solver/pressure.rs. A pivot is zero only in the last row
            // of the coarsest level's one line, where the pressure's free constant is thus pinned.
            let excess = sideways + below[{{ part }}] * retained;
            let pivot = excess + above[{{ part }}];
            let inverse = Real(pivot > 0.0) / select(Real(1.0), pivot, pivot > 0.0);
            retained = excess * inverse;
            carried = inverse * (source[{{ part }}] + below[{{ part }}] * carried);
            swept[{{ part }}] = carried;
            ratio[{{ part }}] = inverse * above[{{ part }}];
        }
#endfor
#if local_scratch
        scratch[2u * (quad * {{ group_size }}u + lane)] = pack(swept);
        scratch[2u * (quad * {{ group_size }}u + lane) + 1u] = pack(ratio);
#else
        store_{{ held.swept }}(task.swept + start + along, swept);
        store_{{ held.ratio }}(task.ratio + start + along, ratio);
#endif
    }

    carried = Real();
    for (var done = 0u; done < ROW_QUADS; done++) {
        let quad = ROW_QUADS - 1u - done;
        let at = start + quad * stride;
#if local_scratch
        var solved = unpack(scratch[2u * (quad * {{ group_size }}u + lane)]);
        let ratio = unpack(scratch[2u * (quad * {{ group_size }}u + lane) + 1u]);
#else
        let ratio = load_{{ held.ratio }}(task.ratio + at);
        var solved = load_{{ held.swept }}(task.swept + at);
#endif
#for part in [3, 2, 1, 0]
        carried = solved[{{ part }}] + ratio[{{ part }}] * carried;
        solved[{{ part }}] = carried;
#endfor
#if reads_solution
        let old = load_{{ held.solution }}(task.solution + at);
#if keeps_change
        store_{{ held.swept }}(task.swept + at, solved - old);
#endif
        solved += select(Real(), Real({{ over_relaxation }} - 1.0), task.kind == OVER_RELAX) * (solved - old);
#endif
        store_{{ held.solution }}(task.solution + at, solved);
    }
}
#endif

#if terms
// Restriction and prolongation alike: a line of one level is a weighted sum of lines of another.
fn transfer_line(task: Task, line: u32) {
#for group in range((terms + 3) // 4)
    let entry_{{ group }} = task.table + line * task.table_width + min({{ group }}u, task.table_width - 1u);
    let from_{{ group }} = sources[entry_{{ group }}] + task.source;
    let weights_{{ group }} = select(Quad(), load_weights(entry_{{ group }}), {{ group }}u < task.table_width);
#endfor
    for (var quad = 0u; quad < ROW_QUADS; quad++) {
        let at = task.solution + start_of(line) + quad * task.stride;
        var sum = Quad();
#if reads_solution
        sum = select(sum, load_{{ held.solution }}(at), task.kind == PROLONG);
#endif
#for term in range(terms)
        sum += weights_{{ term // 4 }}[{{ term % 4 }}] * load_{{ held.source }}(from_{{ term // 4 }}[{{ term % 4 }}] + quad * task.source_stride);
#endfor
        store_{{ held.solution }}(at, sum);
    }
}
#endif

@compute @workgroup_size({{ group_size }})
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
#if fused
    for (var index = 0u; index < arrayLength(&tasks); index++) {
        let task = tasks[index];
        if task.kind < RESTRICT {
            for (var line = task.first + id.x; line < task.end; line += {{ group_size }}u) {
                smooth_line(task, line, id.x);
            }
        } else {
            for (var line = task.first + id.x; line < task.end; line += {{ group_size }}u) {
                transfer_line(task, line);
            }
        }
        storageBarrier();
    }
#else
    let task = tasks[0];
    if task.first + id.x < task.end {
        {{ "smooth_line" if smooths else "transfer_line" }}(task, task.first + id.x{{ ", id.x % " ~ group_size ~ "u" if smooths else "" }});
    }
#endif
}
