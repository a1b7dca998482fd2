// A pattern is code with choices in it. Each of {a|b} is as likely as the others, whereas <a|b> is
// nearly always a: the others are mistakes. $name stands for another pattern, and ; ends a line.
//
// u0 holds counters, locks and flags, u1 and u2 hold data, and g0 and g1 are the same in shared
// memory. r5.x is the invocation's ID, r5.y its payload, and r5.z its ID within the group.
#include "tests/reference/patterns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>
#include <string_view>
#include <vector>

namespace shoal::reference {
namespace {

// clang-format off
const std::map<std::string_view, std::string_view> pattern_parts = {
  {"payload", "{iadd r5.y, r5.x, l(1)|iadd r5.y, r5.x, l(1)|mov r5.y, l(1)|ushr r5.y, r5.x, l(1); iadd r5.y, r5.y, l(1)}"},
  {"fence", "<sync_uglobal|sync_ugroup|nop|sync_g>"},
  {"barrier", "<sync_g_t|sync_ugroup_t|sync_g|nop>"},
  // From r1.x and the payload to r1.y.
  {"update", "<{iadd r1.y, r1.x, r5.y|iadd r1.y, r1.x, -r5.y|umax r1.y, r1.x, r5.y|xor r1.y, r5.y, r1.x|utof r1.z, r5.y; max r1.y, r1.x, r1.z|utof r1.z, r5.y; add r1.y, r1.x, r1.z}"
             "|imad r1.y, r1.x, l(3), r5.y|mov r1.y, r5.y|iadd r1.y, r5.y, -r1.x|imad r1.y, r5.y, l(0x3000000), l(0x3f800001); add r1.y, r1.x, r1.y"
             "|ult r1.z, r1.x, l(2); movc r1.y, r1.z, r5.y, r1.x|xor r1.z, r1.x, r5.y; and r1.z, r1.z, l(1); movc r1.y, r1.z, r5.y, r1.x"
             "|ieq r1.z, r1.x, l(2); iadd r1.y, r1.x, l(1); movc r1.y, r1.z, r5.y, r1.y>"},
  {"beats", "<{ult r1.z, r1.x, r5.y|uge r1.z, r5.y, r1.x}|ult r1.z, r5.y, r1.x|ine r1.z, r1.x, r5.y|xor r1.z, r1.x, r5.y; and r1.z, r1.z, l(1)>"},
  {"aside", "<nop|store_structured u1.x, l(1), l(0), r5.x|mov r1.x, r5.x|atomic_iadd u0, l(12), l(1)|sync_uglobal|store_structured u2.x, l(0), l(0), r5.y"
            "|ult r1.w, l(1), r5.y; if_nz r1.w; store_structured u1.x, l(1), l(0), r5.y; else; mov r1.x, l(0); endif>"},
  {"section", "ld_structured r1.x, l(0), l(0), u1.xxxx; {$update; store_structured u1.x, l(0), l(0), r1.y"
              "|$beats; if_nz r1.z; store_structured u1.x, l(0), l(0), r5.y; $aside; {nop|else; $aside}; endif}"},
  // What else an invocation may do with the word that it found, in r1.x.
  {"leak", "{nop|nop|nop|store_structured u2.x, r5.x, l(0), {r1.x|r5.y|l(7)}|if_z r1.x; store_structured u2.x, {l(0)|r5.x}, l(0), r5.y; endif"
           "|atomic_{iadd|umax|xor} u0, l(12), {r1.x|r5.y}|ushr r1.w, r1.x, l(1); imul null, r1.w, r1.w, {r5.y|l(3)}; atomic_iadd u0, l(12), r1.w}"},
  {"ticket", "<imm_atomic_iadd r1.x, u0, l(0), l(1)|imm_atomic_iadd r1.x, u0, l(0), r5.y|imm_atomic_or r1.x, u0, l(0), r5.y"
             "|imm_atomic_iadd r1.x, u0, l(0), l(-1); ineg r1.x, r1.x>"},
  {"slot", "<mov r2.x, r1.x|ushr r2.x, r1.x, l(1)|iadd r2.x, r1.x, r5.x|and r2.x, r1.x, l(1)|imul null, r2.x, r1.x, r1.x|ishl r2.x, r1.x, l(1)>"},
  // A retry loop on the word at r6.x, and a critical section under the lock there.
  {"retry", "{mov r1.x, l(0)|ld_raw r1.x, r6.x, u0.xxxx}; loop; {$update|$update|iadd r1.y, r1.x, r5.y; umin r1.y, r1.y, l(3)|$beats; breakc_z r1.z; mov r1.y, r5.y};"
            "imm_atomic_cmp_exch r2.x, u0, r6.x, r1.x, r1.y; ieq r2.y, r2.x, r1.x; <breakc_nz r2.y|break>; mov r1.x, r2.x; <nop|sync_uglobal|mov r5.y, l(3)>; endloop"},
  {"locked", "loop; imm_atomic_cmp_exch r0.x, u0, r6.x, l(0), <r5.y|r5.x>; breakc_z r0.x; <nop|mov r3.w, l(1)>; endloop; iadd r5.y, r5.y, r3.w; <nop|$fields>; $fence; $fields; $fence; <nop|$fields>;"
             "<{imm_atomic_exch null, u0, r6.x, l(0)|store_raw u0.x, r6.x, l(0)|atomic_cmp_store u0, r6.x, r5.y, l(0)}|atomic_and u0, r6.x, l(1)>"},
  {"fields", "{$section; <nop|store_structured u2.x, r5.x, l(0), r1.x>|and r3.x, r5.x, l(1); ld_structured r1.x, r3.x, l(0), u1.xxxx; $update; store_structured u1.x, r3.x, l(0), r1.y"
             "|ld_structured r1.x, l(0), l(0), u1.xxxx; $beats; if_nz r1.z; store_structured u1.x, l(0), l(0), r5.y; store_structured u1.x, l(1), l(0), r5.x; endif"
             "|$section; ld_structured r3.x, l(2), l(0), u1.xxxx; iadd r3.x, r3.x, <l(1)|r1.x>; store_structured {u1.x, l(2)|u2.x, r5.x}, l(0), r3.x}"},
  {"word", "{mov r6.x, l(0)|mov r6.x, l(0)|mov r6.x, l(4)|and r6.x, r5.x, l(1); ishl r6.x, r6.x, l(2)}"},
  // One test in four has this put in at any place.
  {"stray", "{if_nz l(1)|if_z {r0.x|r1.x|r2.x|r3.x|r5.x}|if_nz {r0.x|r1.x|r2.x|r3.x|r5.x}}; {store_structured u2.x, r5.x, l(0), {l(9)|r1.x|r0.x}|atomic_iadd u0, l(12), l(1)"
            "|store_structured u1.x, l(0), l(0), r5.y|ld_structured r1.x, l(0), l(0), u1.xxxx|iadd r5.y, r5.y, l(1)|atomic_or u0, l(0), l(4)|mov r1.x, l(1)|sync_uglobal|ret}; endif;"},
  {"before", "{nop|nop|nop|store_structured u2.x, r5.x, l(0), r5.y|store_structured u1.x, r5.x, l(0), r5.y; {nop|sync_uglobal}|sync_g_t}"},
  {"some", "{if_nz l(1)|if_nz l(1)|ine r5.w, r5.x, l(1); if_nz r5.w|if_z r5.z}"},
};

// NOLINTBEGIN(bugprone-suspicious-missing-comma): a pattern takes several lines.
const std::vector<std::string_view> whole_patterns = {
  // A ticket picks a slot.
  "$before; $some; $ticket; $slot; store_structured u1.x, r2.x, l(0), {r5.y|r5.x|r1.x}; $leak; endif;"
  "{nop|nop|<sync_ugroup_t|nop>; ld_structured r3.x, {l(0)|r5.x}, l(0), u1.xxxx; store_structured u2.x, r5.x, l(0), r3.x"
  "|sync_ugroup_t; if_z r5.z; ld_structured r3.x, r2.x, l(0), u1.xxxx; store_structured u2.x, r5.x, l(0), r3.x; else; {nop|store_structured u1.x, l(1), l(0), l(9)}; endif}",
  // Ranges of several sizes.
  "and r5.w, r5.x, l(1); iadd r5.w, r5.w, {l(0)|l(1)}; imm_atomic_iadd r1.x, u0, l(0), r5.w;"
  "if_nz r5.w; store_structured u1.x, r1.x, l(0), r5.y; endif; ult r5.w, <l(1)|l(0)>, r5.w;"
  "if_nz r5.w; iadd r2.x, r1.x, <l(1)|l(2)>; iadd r2.y, r5.x, l(9); store_structured u1.x, r2.x, l(0), r2.y; endif; $leak",
  // A shared list, which is then added up.
  "imm_atomic_iadd r1.x, g0, l(0), l(1); $slot; ult r2.y, r2.x, <l(4)|l(1)>; if_nz r2.y; store_structured g1.x, r2.x, l(0), r5.y; endif; $barrier;"
  "if_z r5.z; ld_structured r1.x, l(0), l(0), g1.xxxx; ld_structured r5.y, l(1), l(0), g1.xxxx; $update; store_structured u2.x, r5.x, l(0), r1.y; endif",
  // Compaction: tickets in the group, and one range for each group.
  "$some; imm_atomic_iadd r1.x, g0, l(0), l(1); mov r1.y, l(1); endif; $barrier;"
  "if_z r5.z; ld_raw r2.x, l(0), g0.xxxx; imm_atomic_iadd r2.y, u0, l(0), <r2.x|l(1)>; store_raw g0.x, l(4), r2.y; endif; $barrier;"
  "if_nz r1.y; ld_raw r2.x, l(4), g0.xxxx; iadd r2.x, r2.x, <r1.x|r5.z>; store_structured u1.x, r2.x, l(0), r5.y; endif",
  // Linked lists.
  "{$ticket|mov r1.x, r5.x}; iadd r1.y, r1.x, <l(1)|l(0)>; and r2.x, r5.x, {l(0)|l(1)}; imad r2.x, r2.x, l(4), l(4);"
  "<imm_atomic_exch r3.x, u0, r2.x, r1.y|imm_atomic_umax r3.x, u0, r2.x, r1.y>; store_structured u1.x, r1.x, l(0), r3.x; mov r1.x, r3.x; $leak",
  // The same, by compare-exchange.
  "{$ticket|mov r1.x, r5.x}; iadd r1.y, r1.x, l(1); {ld_raw r3.x, l(4), u0.xxxx|imm_atomic_or r3.x, u0, l(4), l(0)|mov r3.x, l(0)}; loop;"
  "<store_structured u1.x, r1.x, l(0), r3.x|store_structured u1.x, r3.x, l(0), r1.y|if_z r3.x; store_structured u1.x, r1.x, l(0), r1.y; endif|store_structured u1.x, l(0), l(0), r3.x>;"
  "{nop|sync_uglobal}; <nop|iadd r1.y, r3.x, r5.y>; imm_atomic_cmp_exch r2.x, u0, l(4), r3.x, r1.y; ieq r2.y, r2.x, r3.x; <breakc_nz r2.y|break>; mov r3.x, r2.x; <nop|mov r5.y, l(7)>; endloop; mov r1.x, r3.x; $leak",
  // Retry loops.
  "$before; loop; {ld_raw r1.x, l(0), u0.xxxx|imm_atomic_or r1.x, u0, l(0), l(0)}; $update; imm_atomic_cmp_exch r2.x, u0, l(0), <r1.x|l(0)>, r1.y;"
  "ieq r2.y, r2.x, r1.x; <breakc_nz r2.y|break|ine r2.z, r2.x, l(2); or r2.y, r2.y, r2.z; breakc_nz r2.y>; endloop; $leak",
  "{nop|ld_raw r1.x, l(0), u0.xxxx}; loop; <nop|if_z r1.x; {atomic_iadd u0, l(12), l(1)|store_structured u2.x, r5.x, l(0), r5.y|sync_uglobal|mov r3.z, l(1)}; endif>; $update; imm_atomic_cmp_exch r2.x, u0, l(0), r1.x, r1.y; ieq r2.y, r2.x, r1.x; breakc_nz r2.y;"
  "mov r1.x, r2.x; <nop|mov r5.y, l(3)|iadd r3.x, r3.x, l(1); ieq r3.y, r3.x, l(2); breakc_nz r3.y>; endloop; <nop|mov r1.x, r3.z>; $leak",
  // A retry loop that gives up once the word is good enough.
  "$before; {ld_raw r1.x, l(0), u0.xxxx|imm_atomic_or r1.x, u0, l(0), l(0)}; loop; $beats; breakc_z r1.z; imm_atomic_cmp_exch r2.x, u0, l(0), r1.x, r5.y;"
  "ieq r2.y, r2.x, r1.x; mov r1.x, r2.x; if_nz r2.y; $aside; break; endif; <nop|mov r5.y, l(3)|mov r3.x, l(1)|ieq r2.z, r2.x, l(1); breakc_nz r2.z>; endloop;"
  "<nop|mov r1.x, r3.x>; {nop|$leak|$fence; if_nz r1.x; ld_structured r3.y, l(0), l(0), u1.xxxx; atomic_or u0, l(12), r3.y; endif}",
  // Locks.
  "$before; $some; loop; {nop|nop|ld_raw r0.x, l(0), u0.xxxx; continuec_nz r0.x}; {imm_atomic_cmp_exch r0.x, u0, l(0), l(0), {l(1)|r5.y}|imm_atomic_exch r0.x, u0, l(0), <l(1)|r5.y>};"
  "<breakc_z r0.x|break>; endloop; $fence; $section; $fence; {imm_atomic_exch null, u0, l(0), l(0)|atomic_and u0, l(0), l(0)|store_raw u0.x, l(0), l(0)}; $leak; endif",
  "imm_atomic_iadd r0.x, u0, l(0), l(1); loop; {ld_raw r0.y, l(4), u0.xxxx|imm_atomic_or r0.y, u0, l(4), l(0)};"
  "<ieq r0.y, r0.y, r0.x|uge r0.y, r0.y, r0.x|ushr r0.z, r0.x, l(1); uge r0.y, r0.y, r0.z>; breakc_nz r0.y; endloop; $fence; $section; $fence; atomic_iadd u0, l(4), l(1); $leak",
  // Several transactions each.
  "$before; $word; $retry; {nop|nop|sync_ugroup_t|iadd r5.y, r5.y, l(1)}; $some; $word; {$retry|atomic_{iadd|umax} u0, r6.x, r5.y|ld_raw r1.x, r6.x, u0.xxxx}; endif; $leak",
  "$before; $word; $locked; {nop|$some; $word; $locked; endif|<sync_uglobal_t|nop>; ld_structured r1.x, l(0), l(0), u1.xxxx}; $leak",
  // A lock in shared memory.
  "loop; {imm_atomic_cmp_exch r0.x, g0, l(0), l(0), r5.y|imm_atomic_exch r0.x, g0, l(0), l(1)}; breakc_z r0.x; endloop; <sync_g|sync_uglobal|sync_ugroup_g|nop>;"
  "{ld_raw r1.x, l(4), g0.xxxx; $update; store_raw g0.x, l(4), r1.y|ld_raw r1.x, l(4), g0.xxxx; $update; store_raw g0.x, l(4), r1.y|$section};"
  "<sync_g|sync_uglobal|sync_ugroup_g|nop>; <imm_atomic_exch null, g0, l(0), l(0)|store_raw g0.x, l(0), l(0)>; $barrier; ld_raw r1.x, l(4), g0.xxxx; $leak",
  // Claim a bit, or raise a word, and count what that changed.
  "$before; {ishl r0.y, l(1), r5.y|mov r0.y, r5.y}; {imm_atomic_or r1.x, u0, l(0), r0.y|imm_atomic_xor r1.x, u0, l(0), r0.y|imm_atomic_umax r1.x, u0, l(0), r0.y};"
  "<and r0.z, r1.x, r0.y|mov r0.z, r1.x|uge r0.z, r1.x, r0.y>; if_z r0.z; {atomic_iadd u0, l(12), <l(1)|r5.x|r1.x>|atomic_{or|iadd} u0, <l(8)|l(0)>, r0.y"
  "|imm_atomic_iadd r2.x, u0, l(8), l(1); store_structured u1.x, r2.x, l(0), <r0.y|r5.x>|$fence; ld_structured r1.x, l(0), l(0), u1.xxxx}; endif; $leak",
  // A sum in shared memory by a retry loop, after which the members go their own ways.
  "loop; imm_atomic_or r1.x, g0, l(0), l(0); $update; imm_atomic_cmp_exch r2.x, g0, l(0), r1.x, r1.y; ieq r2.y, r2.x, r1.x; breakc_nz r2.y; endloop;"
  "{nop|nop|store_structured u1.x, r1.x, l(0), r5.y}; $barrier; if_z r5.z; ld_raw r2.x, l(0), g0.xxxx; store_structured u1.x, r5.x, l(0), r2.x; endif; $leak",
  // The last to arrive goes on.
  "{store_structured u1.x, r5.x, l(0), r5.y|store_structured u1.x, r5.x, l(0), r5.y; sync_ugroup_t}; $fence; $some; imm_atomic_iadd r0.x, u0, l(0), l(1); ieq r0.x, r0.x, {l(1)|l(2)|l(3)};"
  "if_nz r0.x; $fence; ld_structured r1.x, l(0), l(0), u1.xxxx; ld_structured r5.y, l(1), l(0), u1.xxxx; $update; store_structured u2.x, l(0), l(0), r1.y; endif; endif",
  "store_structured u1.x, r5.x, l(0), r5.y; $fence; and r0.y, r5.x, l(2); ishl r0.y, r0.y, l(1); imm_atomic_iadd r0.x, u0, r0.y, l(1);"
  "if_nz r0.x; $fence; xor r0.z, r5.x, l(1); ld_structured r1.x, r0.z, l(0), u1.xxxx; $update; ushr r0.y, r5.x, l(1); store_structured u2.x, r0.y, l(0), r1.y; endif",
  "if_z r5.z; store_structured u1.x, vThreadGroupID.x, l(0), r5.y; $fence; imm_atomic_iadd r0.x, u0, l(0), l(1); store_raw g0.x, l(0), r0.x; endif;"
  "{sync_uglobal_g_t|$barrier}; ld_raw r0.x, l(0), g0.xxxx; if_nz r0.x; $fence; ld_structured r1.x, r5.z, l(0), u1.xxxx; atomic_iadd u0, l(12), r1.x; endif",
  // Claim a cell, or find it claimed.
  "and r0.x, r5.y, {l(0)|l(1)}; ishl r0.x, r0.x, l(2); imm_atomic_cmp_exch r1.x, u0, r0.x, l(0), r5.y; if_nz r1.x; ine r0.y, r1.x, r5.y; if_nz r0.y;"
  "iadd r0.x, r0.x, l(4); imm_atomic_cmp_exch r1.x, u0, r0.x, l(0), r5.y; endif; endif; if_z r1.x; atomic_iadd u0, l(12), l(1); endif; $leak",
  "mov r1.x, l(7); imm_atomic_cmp_exch r0.x, u0, l(0), l(0), l(1); if_z r0.x; store_structured u1.x, l(0), l(0), <l(7)|r5.y>; $fence; atomic_or u0, l(4), l(1);"
  "else; {imm_atomic_or r0.y, u0, l(4), l(0)|ld_raw r0.y, l(4), u0.xxxx}; if_nz <r0.y|r0.x>; $fence; ld_structured r1.x, l(0), l(0), u1.xxxx; endif; endif;"
  "store_structured u2.x, r5.x, l(0), r1.x",
  // Look back along a chain.
  "{mov r0.x, r5.x|imm_atomic_iadd r0.x, u0, l(12), l(1); iadd r5.y, r0.x, l(1)}; mov r4.x, r0.x; imad r1.x, r5.y, l(4), l(1); {imm_atomic_exch null, u1, r4.xyxx, r1.x|store_structured u1.x, r0.x, l(0), r1.x};"
  "loop; breakc_z r4.x; iadd r4.x, r4.x, l(-1); loop; {imm_atomic_or r2.x, u1, r4.xyxx, l(0)|ld_structured r2.x, r4.x, l(0), u1.xxxx}; <breakc_nz r2.x|break>; endloop;"
  "ushr r2.y, r2.x, l(2); iadd r5.y, r5.y, r2.y; and r2.y, r2.x, <l(2)|l(1)|l(0)>; breakc_nz r2.y; endloop;"
  "imad r1.x, r5.y, l(4), l(2); mov r4.x, r0.x; imm_atomic_exch null, u1, r4.xyxx, r1.x; store_structured u2.x, r0.x, l(0), r5.y",
  // The same, with the sums beside the flags.
  "ishl r4.x, r5.x, l(1); store_structured u1.x, r4.x, l(0), r5.y; $fence; ishl r0.x, r5.x, l(2); {imm_atomic_exch null, u0, r0.x, l(1)|store_raw u0.x, r0.x, l(1)}; mov r0.y, r5.x;"
  "loop; breakc_z r0.y; iadd r0.y, r0.y, l(-1); ishl r0.z, r0.y, l(2); loop; {imm_atomic_or r2.x, u0, r0.z, l(0)|ld_raw r2.x, r0.z, u0.xxxx}; <breakc_nz r2.x|break>; endloop; $fence;"
  "ushr r2.x, r2.x, l(1); imad r2.y, r0.y, l(2), <r2.x|l(0)|l(1)>; ld_structured r2.z, r2.y, l(0), u1.xxxx; iadd r5.y, r5.y, r2.z; breakc_nz r2.x; endloop;"
  "iadd r4.x, r4.x, <l(1)|l(0)>; {nop|store_structured u1.x, r4.x, l(0), l(1)}; store_structured u1.x, r4.x, l(0), r5.y; $fence; imm_atomic_exch null, u0, r0.x, l(2); <nop|store_structured u1.x, r4.x, l(0), l(1)>; store_structured u2.x, r5.x, l(0), r5.y",
  // The second to arrive takes the other's value from the word, and climbs on.
  "and r0.y, r5.x, l(2); ishl r0.y, r0.y, l(1); imm_atomic_exch r1.x, u0, r0.y, r5.y; if_nz r1.x; $update; {nop|store_structured u1.x, r5.x, l(0), r1.y};"
  "imm_atomic_{exch|iadd} r1.x, u0, l(8), r1.y; $leak; endif",
  // Groups fetch their work.
  "if_z r5.z; imm_atomic_iadd r0.x, u0, l(0), l(1); <store_raw g0.x, l(0), r0.x|atomic_iadd g0, l(0), r0.x>; endif; $barrier; ld_raw r0.x, l(0), g0.xxxx;"
  "imad r4.x, r0.x, l(2), r5.z; <atomic_iadd u1, r4.xyxx, l(1)|store_structured u1.x, r4.x, l(0), r5.y|ld_structured r1.x, r0.x, l(0), u1.xxxx; store_structured u1.x, r4.x, l(0), r1.x>;"
  "{nop|$barrier; if_z r5.z; imm_atomic_iadd r1.x, u0, l(0), l(1); ult r1.y, r1.x, l(3); if_nz r1.y; atomic_iadd u0, l(12), r0.x; endif; endif}",
  // Two words, with or without fences between.
  "and r0.x, r5.x, l(1); ishl r0.x, r0.x, l(2); {store_raw u0.x, r0.x, r5.y|imm_atomic_iadd r1.y, u0, r0.x, l(1)}; $fence; xor r0.x, r0.x, l(4);"
  "{ld_raw r1.x, r0.x, u0.xxxx|imm_atomic_or r1.x, u0, r0.x, l(0)|imm_atomic_exch r1.x, u0, r0.x, l(5)}; $leak",
};
// NOLINTEND(bugprone-suspicious-missing-comma)
// clang-format on

class PatternWriter {
 public:
  explicit PatternWriter(std::uint32_t seed) : random_(seed) {}

  std::string test() {
    std::string code = expand(whole_patterns[random_() % whole_patterns.size()]) + ';';
    if (random_() % 4 == 0) {
      const std::size_t at = code.find(';', random_() % code.size()) + 1;
      code.insert(at, expand("$stray"));
    }
    const bool is_for_groups = code.find("g0") != std::string::npos;
    const std::string shape = expand(is_for_groups ? "{22|22|12|21|31}" : "{21|31|31|12|13|22}");
    std::string names;
    while (names.empty())
      names = expand("{|u0[0]; }{|u0[4]; u0[8]; }{|u0[12]; }{|u1; }{|u2; |u2; }");
    return fmt::format(
        "SM5 pattern\n{{ u0 = [4 x 0]; u1 = [{} x 0]; u2 = [4 x 0]; g0 = [0, 0]; g1 = [4 x 0]; }}\n"
        "dispatch {}, 1, 1 {{\ncs_5_0\n{}\ndcl_thread_group {}, 1, 1\n{}\n}}\nlocations "
        "[{}]\nforall (true)\n",
        expand("{6|6|6|2|3|4}"), shape[0],
        lines(expand("dcl_uav_raw<_glc|> u0; dcl_uav_structured<_glc|> u1, 4; "
                     "dcl_uav_structured{_glc|} u2, 4;"
                     "dcl_tgsm_raw g0, 8; dcl_tgsm_structured g1, 4, 4")),
        shape[1],
        lines("mov r5.x, vThreadID.x; mov r5.z, vThreadIDInGroup.x;" + expand("$payload;") + code),
        names);
  }

 private:
  static std::string lines(std::string code) {
    std::replace(code.begin(), code.end(), ';', '\n');
    return code;
  }

  /// The options of the choice that opens at `at`, which is left at its end.
  static std::vector<std::string_view> options_at(std::string_view pattern, std::size_t& at) {
    std::vector<std::string_view> options;
    std::size_t start = ++at;
    for (int depth = 0;; ++at) {
      const char letter = pattern.at(at);
      if (letter == '{' || letter == '<') ++depth;
      const bool closes = letter == '}' || letter == '>';
      if (depth == 0 && (closes || letter == '|')) {
        options.push_back(pattern.substr(start, at - start));
        start = at + 1;
      }
      if (closes && depth-- == 0) return options;
    }
  }

  std::string expand(std::string_view pattern) {
    std::string text;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
      const char letter = pattern[at];
      if (letter == '$') {
        const std::size_t end = std::min(pattern.find_first_of(";|}>", at), pattern.size());
        text += expand(pattern_parts.at(pattern.substr(at + 1, end - at - 1)));
        at = end - 1;
      } else if (letter == '{' || letter == '<') {
        const std::vector<std::string_view> options = options_at(pattern, at);
        text += expand(letter == '{'        ? options[random_() % options.size()]
                       : random_() % 6 != 0 ? options[0]
                                            : options[1 + random_() % (options.size() - 1)]);
      } else {
        text += letter;
      }
    }
    return text;
  }

  std::mt19937 random_;
};

}  // namespace

std::string generate_pattern(std::uint32_t seed) { return PatternWriter(seed).test(); }

}  // namespace shoal::reference
