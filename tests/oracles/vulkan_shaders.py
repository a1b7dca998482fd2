#!/usr/bin/env python3
"""Holds the SPIR-V and WGSL front ends to other people's code, on seeded random shaders.

Each shader is free of races. It computes on integers, floats, vectors and matrices, through
branches, loops, calls and local arrays, and reads and writes buffers with a random layout.

  glsl   glslang compiles it. It must leave the same memory on `sim` as on a Vulkan driver.
  wgsl   The direct reading must leave the same memory on `sim` as the SPIR-V that --compiler makes.
         That program takes a .wgsl file and the name of a .spv file to write, as naga does.
"""

from __future__ import annotations

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

GLSL_TYPES = {"u": "uint", "i": "int", "f": "float", "b": "bool", "U": "uvec3", "F": "vec3",
              "P": "vec2", "M": "mat2x3", "N": "mat3x2"}
WGSL_TYPES = {"u": "u32", "i": "i32", "f": "f32", "b": "bool", "U": "vec3u", "F": "vec3f",
              "P": "vec2f", "M": "mat2x3f", "N": "mat3x2f"}

# `$u` is an operand of the type u, and <u> the type's name. A form has one text for both languages,
# or GLSL's and then WGSL's. Floats stay small multiples of a quarter, so their arithmetic is exact.
FORMS = {
    "u": ["($u + $u)", "($u - $u)", "($u * $u)", "($u / ($u | 1u)) @ ($u / $u)", "($u ^ $u)",
          "($u % ($u | 1u)) @ ($u % $u)", "($u << ($u & 31u)) @ ($u << $u)", "($u >> ($u & 31u))",
          "(~$u)", "min($u, $u)", "<u>($i)", "<u>($b)", "<u>(abs($f))", "$U.y", "$U[$u % 3u]",
          "uint(bitCount($u)) @ countOneBits($u)", "bitfieldReverse($u) @ reverseBits($u)",
          "uint(findMSB($u)) @ firstLeadingBit($u)", "uint(findLSB($u)) @ firstTrailingBit($u)",
          "bitfieldExtract($u, int($u % 16u), int($u % 17u)) @ extractBits($u, $u % 40u, $u % 40u)",
          "bitfieldInsert($u, $u, int($u % 16u), 9) @ insertBits($u, $u, $u % 40u, $u % 40u)",
          "($b ? $u : $u) @ select($u, $u, $b)", "local[$u % 5u]", "helper($u, $i)",
          "packHalf2x16($P + 0.125) @ pack2x16float($P + 0.125)",
          "packUnorm4x8(floor(vec4($F, $f))) @ dot($U, $U)",
          "clamp($u, 3u, 900u)", "($u + 5u) @ ($u + (1 << 4) * 3 / 5)"],
    "i": ["($i + $i)", "($i * $i)", "($i / (($i & 255) + 1)) @ ($i / $i)", "(-$i)", "abs($i)",
          "(($i & 4095) % 7) @ ($i % $i)", "($i >> ($u & 31u))", "max($i, $i)", "sign($i)",
          "<i>($u)", "<i>($f)", "findMSB($i) @ firstLeadingBit($i)",
          "bitfieldExtract($i, 3, int($u % 20u)) @ extractBits($i, 3u, $u % 40u)"],
    "f": ["($f + $f)", "($f - $f)", "(floor($f) * <f>($u % 4u))", "<f>($i / 268435456)", "(-$f)",
          "abs($f)", "floor($f)", "ceil($f)", "trunc($f)", "fract($f)", "roundEven($f) @ round($f)",
          "min($f, $f)", "sign($f)", "step($f, $f)", "dot(floor($F), sign($F))",
          "$F.z", "$P[$u & 1u]",
          "$M[$u & 1u][$u % 3u]", "mix(floor($f), floor($f), 0.25)", "ldexp($f, <i>($u % 3u))",
          "clamp($f, -3.0, 5.5)", "($f + 1.5) @ ($f + 3 / 2.0 + 7 / 2)"],
    "b": ["($u < $u)", "($i <= $i)", "($f > $f)", "($u == $u)", "($b && $b)", "($b || $b)", "(!$b)",
          "any(lessThan($U, $U)) @ any($U < $U)", "all(greaterThanEqual($F, $F)) @ all($F >= $F)"],
    "U": ["($U + $U)", "($U * $u)", "<U>($u, $u, $u)", "$U.zxy", "max($U, $U)", "($U & $U)"],
    "F": ["($F - $F)", "<F>($P, $f)", "<F>($U % 8u)", "cross(sign($F), $F)", "($M * sign($P))",
          "(sign($P) * $N)", "$M[1]", "reflect($F, sign($F))"],
    "P": ["$F.zx", "<P>($f)", "($N * sign($F))", "($P + $f)"],
    "M": ["<M>($F, $F)", "transpose($N)", "($M + $M)", "($M * 2.0)"],
    "N": ["<N>($P, $P, $P)", "transpose($M)"],
}
INVOCATIONS = 4
WORDS = 768  # Of each buffer.


class Shader:
    def __init__(self, seed: int, is_wgsl: bool) -> None:
        self.random = random.Random(seed)
        self.is_wgsl = is_wgsl
        self.names = WGSL_TYPES if is_wgsl else GLSL_TYPES
        kinds = [kind for kind in FORMS if kind != "b"]
        self.members = [(self.random.choice(kinds), self.random.choice([0, 0, 2, 3]))
                        for _ in range(7)]
        self.loops = 0

    def member(self, buffer: str, kind: str) -> str | None:
        fitting = [(i, count) for i, (own, count) in enumerate(self.members) if own == kind]
        if not fitting:
            return None
        i, count = self.random.choice(fitting)
        return f"{buffer}.items[id].m{i}" + (f"[vu % {count}u]" if count else "")

    def value(self, kind: str, depth: int) -> str:
        if depth == 0 or self.random.random() < 0.15:
            given = self.member("given", kind) if self.random.random() < 0.5 else None
            if given and kind in "uiU":  # The words that are given are the bits of floats.
                suffix = "" if kind == "i" else "u"
                return f"({given} * 40503{suffix} / 4099{suffix})"
            return given or f"v{kind}"
        form = self.random.choice(FORMS[kind]).split(" @ ")[-1 if self.is_wgsl else 0]
        form = re.sub(r"<(\w)>", lambda found: self.names[found[1]], form)
        return re.sub(r"\$(\w)", lambda found: self.value(found[1], depth - 1), form)

    def statement(self, depth: int) -> str:
        choice = self.random.randrange(9 if depth else 5)
        kind = self.random.choice(list(FORMS))
        if choice < 2:
            return f"{self.member('result', kind) or 'v' + kind} = {self.value(kind, 3)};"
        if choice == 2:
            return f"local[{self.value('u', 1)} % 5u] += {self.value('u', 2)};"
        if choice < 5:
            kind = self.random.choice("uibU")
            return f"v{kind} = {self.value(kind, 3)};"
        first, second = (" ".join(self.statement(depth - 1) for _ in range(2)) for _ in range(2))
        if choice < 7:
            return f"if ({self.value('b', 2)}) {{ {first} }} else {{ {second} }}"
        if choice == 7:
            return (f"switch ({self.value('u', 1)} % 3u) {{ case 1u: {{ {first} break; }} "
                    f"default: {{ {second} break; }} }}")
        self.loops += 1
        k = f"k{self.loops}"
        leave = self.random.choice(["break", "continue"])
        return (f"for ({'var' if self.is_wgsl else 'uint'} {k} = 0u; {k} < 3u; {k}++) "
                f"{{ {first} if ({self.value('b', 1)}) {{ {leave}; }} {second} }}")

    def text(self) -> str:
        first = {"u": "id * 77u + 5u", "i": "<i>(id) - 2", "f": "<f>(id) - 1.25", "b": "id > 1u",
                 "U": "<U>(id, 9u, 4000000000u)", "F": "<F>(vf, 2.0, -0.5)", "P": "vF.yx",
                 "M": "<M>(vF, vF.zxy)", "N": "transpose(vM)"}
        body = "".join(f"{'var' if self.is_wgsl else self.names[kind]} v{kind} = {value};\n"
                       for kind, value in first.items())
        body = re.sub(r"<(\w)>", lambda found: self.names[found[1]], body)
        body += "".join(self.statement(2) + "\n" for _ in range(8))
        body += "".join(f"{place} = {self.value(kind, 2)};\n" for kind in FORMS
                        if (place := self.member("result", kind)))
        return self.wgsl(body) if self.is_wgsl else self.glsl(body)

    def wgsl(self, body: str) -> str:
        members = "".join(
            f"{self.random.choice(['', '', '@align(32) '])}m{i}: "
            + (f"array<{self.names[kind]}, {count}>, " if count else f"{self.names[kind]}, ")
            for i, (kind, count) in enumerate(self.members))
        return f"""struct Item {{ {members}}}
struct Items {{ @size(32) head: u32, items: array<Item> }}
@group(0) @binding(0) var<storage, read> given: Items;
@group(0) @binding(1) var<storage, read_write> result: Items;
var<private> local: array<u32, 5>;
fn helper(a: u32, b: i32) -> u32 {{ local[1] += 1u; if (b < 0) {{ return a; }} return a * 3u; }}
@compute @workgroup_size({INVOCATIONS}) fn main(@builtin(local_invocation_index) id: u32) {{
{body}}}
"""

    def glsl(self, body: str) -> str:
        members = "".join(f"{self.names[kind]} m{i}{f'[{count}]' if count else ''}; "
                          for i, (kind, count) in enumerate(self.members))
        layout = self.random.choice(["std430", "std140", "std430, row_major", "scalar"])
        return f"""#version 450
#extension GL_EXT_scalar_block_layout : enable
layout(local_size_x = {INVOCATIONS}) in;
struct Item {{ {members}}};
layout({layout}, binding = 0) readonly buffer Given {{ uint head; Item items[]; }} given;
layout({layout}, binding = 1) buffer Result {{ uint head; Item items[]; }} result;
uint local[5] = uint[5](0u, 1u, 2u, 3u, 4u);
uint helper(uint a, int b) {{ local[1] += 1u; if (b < 0) {{ return a; }} return a * 3u; }}
void main() {{
uint id = gl_LocalInvocationIndex;
{body}}}
"""


def memory_after(shoal: str, shader: Path, device: str, seed: int) -> list[int] | str:
    """The words of the result, with each -0.0 as 0.0, or else what went wrong."""
    draw = random.Random(seed)
    given = ", ".join(str(draw.randrange(-40, 40) / 4) for _ in range(WORDS))
    test = shader.with_suffix(".litmus")
    test.write_text(f'SM5 random\n{{ t0 = [{given}]; u1 = [{WORDS} x 0]; }}\n'
                    f'dispatch 1, 1, 1 "{shader.name}"\nlocations [u1]\n')
    command = [shoal, "run", "--json", "--instances", "1", "--device", device, str(test)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0 and "histogram" not in done.stdout:
        return done.stderr[:400]
    state = json.loads(done.stdout)["histogram"][0]["state"]
    return [0 if word == 1 << 31 else word for word in state]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shoal")
    parser.add_argument("language", choices=["glsl", "wgsl"])
    parser.add_argument("--compiler", default="naga")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    given = parser.parse_args()
    is_wgsl = given.language == "wgsl"
    differing = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(given.seed, given.seed + given.count):
            source = other = Path(folder) / ("random.wgsl" if is_wgsl else "random.comp")
            source.write_text(Shader(seed, is_wgsl).text())
            if is_wgsl:
                other = source.with_suffix(".spv")
                subprocess.run([given.compiler, str(source), str(other)], check=True)
            own = memory_after(given.shoal, source, "sim", seed)
            theirs = memory_after(given.shoal, other, "sim" if is_wgsl else "vulkan", seed)
            if isinstance(own, str) or isinstance(theirs, str):
                print(f"seed {seed}: {own if isinstance(own, str) else theirs}")
            elif own != theirs or not any(own):
                pairs = enumerate(zip(own, theirs))
                print(f"seed {seed}:", [(i, a, b) for i, (a, b) in pairs if a != b][:4])
            else:
                continue
            differing += 1
    print(f"{given.count} shaders, {differing} differ")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
