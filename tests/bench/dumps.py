"""The section of the benchmark on `shoal verify --dump`: a true dump and a tampered one of each."""

import random
import sys
import tempfile
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import Setup, measure

GROUP_SIZE = 256
SMALL, MEDIUM, LARGE = 1 << 16, 1 << 18, 1 << 20
ONE_ATOMIC_SECONDS = 2  # At any of the sizes.
SECONDS_FOR_SMALL = 5  # For the other shapes, and in proportion beyond.
ONE_ATOMIC_MEGABYTES = 500
END = 0xFFFFFFFF

Views = dict[str, list[int]]


@dataclass
class Shape:
    setup: str
    code: str  # Semicolons part the instructions.
    views: Views
    tampering: tuple[str, dict[int, int]]  # A view, and new values for some of its words.


def tickets(order: list[int]) -> Shape:
    """Tampered: a ticket is given twice."""
    code = """dcl_uav_raw u0; dcl_uav_structured u1, 4; imm_atomic_iadd r0.x, u0, l(0), l(1);
        store_structured u1.x, vThreadID.x, l(0), r0.x"""
    return Shape("", code, {"u0": [len(order)], "u1": order}, ("u1", {0: order[1]}))


def append(order: list[int]) -> Shape:
    """Tampered: a record is there twice."""
    code = """dcl_uav_structured u0, 4; imm_atomic_alloc r0.x, u0;
        store_structured u0.x, r0.x, l(0), vThreadID.x"""
    return Shape("", code, {"u0": order, "u0.counter": [len(order)]}, ("u0", {0: order[1]}))


def consume(order: list[int]) -> Shape:
    """Tampered: a record is consumed once too often."""
    count = len(order)
    code = """dcl_uav_structured u0, 4; dcl_uav_structured u1, 4; imm_atomic_consume r0.x, u0;
        ld_structured r0.x, r0.x, l(0), u0.xxxx; store_structured u1.x, vThreadID.x, l(0), r0.x"""
    records = ", ".join(f"{GROUP_SIZE} x {i}" for i in range(count // GROUP_SIZE))
    taken = [slot // GROUP_SIZE for slot in order]
    return Shape(f"u0 = [{records}]; u0.counter = {count};", code,
                 {"u1": taken, "u0.counter": [0]}, ("u1", {0: taken[0] ^ 1}))


def kept_by_group(order: list[int]) -> list[int]:
    """The invocations whose number has a square that is not 4 modulo 7, group by group."""
    groups: dict[int, list[int]] = {}
    for i in order:
        if i * i % (1 << 32) % 7 != 4:
            groups.setdefault(i // GROUP_SIZE, []).append(i)
    return [i for group in groups.values() for i in group]


GROUP_TICKETS = """dcl_uav_raw u0; dcl_uav_raw u1; dcl_tgsm_raw g0, 8;
    dcl_tgsm_structured g1, 4, 256; store_raw g0.x, l(0), l(0); sync_g_t;
    imul null, r0.x, vThreadID.x, vThreadID.x; udiv null, r0.x, r0.x, l(7); ine r0.x, r0.x, l(4);
    if_nz r0.x; imm_atomic_iadd r1.x, g0, l(0), l(1); {stage} endif; sync_g_t;
    ld_raw r2.x, l(0), g0.xxxx; if_z vThreadIDInGroup.x; imm_atomic_iadd r3.x, u0, l(0), r2.x;
    store_raw g0.x, l(4), r3.x; endif; sync_g_t; ld_raw r3.x, l(4), g0.xxxx;"""


def compaction(order: list[int]) -> Shape:
    """Tickets in shared memory, and an atomic for each group. Tampered: two groups are mixed."""
    kept = kept_by_group(order)
    code = GROUP_TICKETS.format(stage="") + """if_nz r0.x; iadd r3.x, r3.x, r1.x;
        ishl r3.x, r3.x, l(2); store_raw u1.x, r3.x, vThreadID.x; endif"""
    return Shape("", code, {"u0": [len(kept)], "u1": kept}, ("u1", {9: kept[-9], -9: kept[9]}))


def staged_compaction(order: list[int]) -> Shape:
    """The same, with the records gathered in shared memory first."""
    shape = compaction(order)
    shape.code = GROUP_TICKETS.format(stage="store_structured g1.x, r1.x, l(0), vThreadID.x;")
    shape.code += """ult r0.x, vThreadIDInGroup.x, r2.x; if_nz r0.x;
        ld_structured r1.x, vThreadIDInGroup.x, l(0), g1.xxxx; iadd r3.x, r3.x, vThreadIDInGroup.x;
        ishl r3.x, r3.x, l(2); store_raw u1.x, r3.x, r1.x; endif"""
    return shape


def linked_lists(order: list[int]) -> Shape:
    """A ticket picks a node, which is swapped into a list. Tampered: a node points at itself."""
    heads, nodes = [END] * 64, [0] * (2 * len(order))
    for node in random.Random(2).sample(range(len(order)), len(order)):
        owner = order[node]
        nodes[2 * node:2 * node + 2] = heads[owner % 64], owner
        heads[owner % 64] = node
    code = """dcl_uav_structured u0, 4; dcl_uav_structured_opc u1, 8; imm_atomic_alloc r0.x, u1;
        and r1.xy, vThreadID.xxxx, l(63, 0, 0, 0); imm_atomic_exch r2.x, u0, r1.xyxx, r0.x;
        mov r2.y, vThreadID.x; store_structured u1.xy, r0.x, l(0), r2.xyxx"""
    return Shape("u0 = [64 x -1];", code, {"u0": heads, "u1": nodes}, ("u1", {20: 10}))


def last_writer(order: list[int]) -> Shape:
    """Plain stores race. Tampered: a word holds the number of one that writes elsewhere."""
    words = {i % 100: i for i in order}
    code = """dcl_uav_structured u0, 4; udiv null, r0.x, vThreadID.x, l(100);
        store_structured u0.x, r0.x, l(0), vThreadID.x"""
    return Shape("", code, {"u0": [words[i] for i in range(100)]}, ("u0", {1: 2}))


def running_sums(order: list[int], code: str) -> Shape:
    """Each adds to u0, and records what it replaced. Tampered: two replaced one value."""
    found, total = [0] * len(order), 0
    for i in order:
        found[i], total = total, total + i % 4 + 1
    code = f"""dcl_uav_raw_glc u0; dcl_uav_structured u1, 4; dcl_uav_raw_glc u2;
        and r0.x, vThreadID.x, l(3); iadd r0.x, r0.x, l(1); {code};
        store_structured u1.x, vThreadID.x, l(0), r1.x"""
    return Shape("u2 = [0];", code, {"u0": [total], "u1": found},
                 ("u1", {order[5]: found[order[6]]}))


def retry_loop(order: list[int]) -> Shape:
    return running_sums(order, """ld_raw r2.x, l(0), u0.xxxx; loop; mov r1.x, r2.x;
        iadd r3.x, r1.x, r0.x; imm_atomic_cmp_exch r2.x, u0, l(0), r1.x, r3.x; ine r3.x, r1.x, r2.x;
        breakc_z r3.x; endloop""")


def lock(order: list[int]) -> Shape:
    return running_sums(order, """loop; imm_atomic_cmp_exch r2.x, u2, l(0), l(0), l(1);
        breakc_z r2.x; endloop; sync_uglobal; ld_raw r1.x, l(0), u0.xxxx; iadd r3.x, r1.x, r0.x;
        store_raw u0.x, l(0), r3.x; sync_uglobal; imm_atomic_exch r2.x, u2, l(0), l(0)""")


def hash_table(order: list[int]) -> Shape:
    """Keys with repeats, linear probing, and a count of them. Tampered: a key is lost."""
    size = len(order)
    table = [0] * size
    for i in order:
        key = i // 2 + 1
        cell = (key * key * 0x2C1B3C6D % (1 << 32) >> 9) % size
        while table[cell] not in (0, key):
            cell = (cell + 1) % size
        table[cell] = key
    code = f"""dcl_uav_structured u0, 4; dcl_uav_raw u1; ushr r0.x, vThreadID.x, l(1);
        iadd r0.x, r0.x, l(1); imul null, r1.x, r0.x, r0.x; imul null, r1.x, r1.x, l(0x2c1b3c6d);
        ushr r1.x, r1.x, l(9); loop; and r1.xy, r1.xxxx, l({size - 1}, 0, 0, 0);
        imm_atomic_cmp_exch r2.x, u0, r1.xyxx, l(0), r0.x; if_z r2.x; atomic_iadd u1, l(0), l(1);
        break; endif; ieq r2.x, r2.x, r0.x; breakc_nz r2.x; iadd r1.x, r1.x, l(1); endloop"""
    return Shape("", code, {"u0": table, "u1": [size // 2]}, ("u0", {table.index(7): 0}))


ONE_ATOMIC = [tickets, append, consume]
OTHERS = [compaction, staged_compaction, linked_lists, last_writer, retry_loop, lock, hash_table]


def command_for(shape: Shape, count: int, is_tampered: bool, folder: Path) -> list[str]:
    code = "\n".join(line.strip() for line in shape.code.split(";"))
    (folder / "test").write_text(
        f"SM5 dump\n{{ {shape.setup} }}\ndispatch {count // GROUP_SIZE}, 1, 1 {{\ncs_5_0\n"
        f"dcl_thread_group {GROUP_SIZE}, 1, 1\n{code}\n}}\n")
    command = ["verify", str(folder / "test")]
    for view, words in shape.views.items():
        data = array("I", words)
        if is_tampered and view == shape.tampering[0]:
            for index, word in shape.tampering[1].items():
                data[index] = word
        if sys.byteorder == "big":
            data.byteswap()
        (folder / view).write_bytes(data.tobytes())
        command += ["--dump", f"{view}={folder / view}"]
    return command


def row(setup: Setup, make: Callable[[list[int]], Shape], count: int) -> bool:
    shape = make(random.Random(1).sample(range(count), count))
    is_simple = make in ONE_ATOMIC
    limit = ONE_ATOMIC_SECONDS if is_simple else SECONDS_FOR_SMALL * count // SMALL
    well = True
    print(f"| {make.__name__.replace('_', ' ')} | {count:,} |", end="")
    for verdict in ("Allowed", "Forbidden"):
        if make is lock and verdict == "Forbidden":  # The rules do not know that a lock excludes.
            print(" not run: it stays undecided | |", end="")
            continue
        with tempfile.TemporaryDirectory() as folder:
            command = command_for(shape, count, verdict == "Forbidden", Path(folder))
            run = measure([str(setup.shoal), *command], setup.runs)
        is_right = f"Dump dump {verdict}" in run.output
        print(f" {run.seconds * 1000:,.0f} ms{'' if is_right else ', not ' + verdict} "
              f"| {run.megabytes:.0f} |", end="")
        well = well and is_right and run.seconds < limit
        well = well and (run.megabytes < ONE_ATOMIC_MEGABYTES or not is_simple)
    print(flush=True)
    return well


def dumps(setup: Setup) -> bool:
    print("\n## Dumps\n")
    print("| Shader | Invocations | True | MB | Tampered | MB |\n|---|--:|--:|--:|--:|--:|")
    rows = [row(setup, make, count) for make in ONE_ATOMIC for count in (SMALL, LARGE)]
    rows += [row(setup, make, count) for make in OTHERS for count in (SMALL, MEDIUM)]
    print(f"\nThe rulings, times and sizes are {'as' if all(rows) else 'not as'} they should be.")
    return all(rows)
