"""The section of the benchmark on WGSL, beside `detectRaces` of the npm package wgsl_reflect."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

from measure import Setup, measure

TIMES_AS_FAST = 5

# It runs one input, so it gets buffers of small numbers, and one workgroup.
PEER = """
const code = require('fs').readFileSync(process.argv[1], 'utf8');
const folder = require('path').dirname(require.resolve('wgsl_reflect'));
import(folder + '/wgsl_reflect.module.js').then(({WgslReflect, detectRaces}) => {
  const reflection = new WgslReflect(code), groups = {};
  for (const each of [...reflection.storage, ...reflection.uniforms])
    (groups[each.group] ??= {})[each.binding] = new Float32Array(4096).fill(1);
  console.log(detectRaces(code, 'main', [1, 1, 1], groups).races.length);
});
"""

HEAD = """@group(0) @binding(0) var<storage, read> given: array<f32>;
@group(0) @binding(1) var<storage, read_write> result: array<f32>;
var<workgroup> tile: array<f32, 256>;
@compute @workgroup_size(256)
fn main(@builtin(local_invocation_index) i: u32, @builtin(global_invocation_id) id: vec3u,
        @builtin(workgroup_id) group: vec3u) {
  tile[i] = given[id.x];
"""
# Each races without its FIX.
BODIES = {
    "reduction": """workgroupBarrier();
        for (var step = 128u; step > 0u; step /= 2u) {
          if (i < step) { tile[i] += tile[i + step]; } FIX }
        if (i == 0u) { result[group.x] = tile[0]; }""",
    "scan": """for (var step = 1u; step < 256u; step *= 2u) {
          workgroupBarrier(); var sum = tile[i]; if (i >= step) { sum += tile[i - step]; }
          FIX tile[i] = sum; }
        result[id.x] = tile[i];""",
    "transpose": "FIX result[id.x] = tile[i % 16u * 16u + i / 16u];",
    "blur": """workgroupBarrier();
        for (var turn = 0u; turn < 4u; turn++) {
          let mean = (tile[(i + 255u) % 256u] + tile[(i + 1u) % 256u]) / 2.0;
          workgroupBarrier(); tile[i] = mean; FIX }
        result[id.x] = tile[i];""",
}


def wgsl(setup: Setup) -> bool:
    print("\n## WGSL, beside wgsl_reflect\n")
    node = shutil.which("node")
    if node is None or subprocess.run([node, "-e", "require.resolve('wgsl_reflect')"],
                                      capture_output=True, check=False).returncode != 0:
        print("It needs node on PATH, and the package wgsl_reflect on NODE_PATH.")
        return True
    print("| Shader | Races | Shoal | Found | wgsl_reflect | Found |\n|---|---|--:|---|--:|---|")
    well = True
    with tempfile.TemporaryDirectory() as folder:
        for name, body in BODIES.items():
            for ending, fix in (("", ""), ("-fixed", "workgroupBarrier();")):
                text = HEAD + body.replace("FIX", fix) + "}"
                (Path(folder) / f"{name}{ending}.wgsl").write_text(text)
        for file in sorted([*Path(folder).iterdir(), *(setup.suites / "wgsl").glob("*.wgsl")]):
            races = not file.stem.endswith("-fixed")
            own = measure([setup.shoal, "lint", "--json", file], setup.runs)
            peer = measure([node, "-e", PEER, file], setup.runs)
            found = [bool(json.loads(own.output)["findings"]), int(peer.output.split()[-1]) > 0]
            words = ["yes" if each else "no" for each in (races, *found)]
            print(f"| {file.stem} | {words[0]} | {own.seconds * 1000:,.1f} ms | {words[1]} "
                  f"| {peer.seconds * 1000:,.1f} ms | {words[2]} |")
            well = well and found[0] == races and own.seconds * TIMES_AS_FAST <= peer.seconds
    print(f"\nShoal is {'' if well else 'not '}right and {TIMES_AS_FAST} times as fast on each.")
    return well
