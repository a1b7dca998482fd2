#include "model/sm5/lower/addressing.hpp"

namespace shoal::lowering {
namespace {

using Layout = View::Layout;

Expression below(Expression index, std::optional<Word> bound) {
  return bound ? less(index, *bound) : all_ones;
}

/// How many values of one component of an address are in bounds, counting byte offsets in words.
std::optional<Word> extent(const View& view, std::size_t component) {
  if (view.layout == Layout::Structured && component == 1) return view.stride / 4;
  const std::optional<Word> size = size_of(view);
  if (!size) return std::nullopt;
  switch (view.layout) {
    case Layout::Raw: return size;
    case Layout::Structured: return *size / (view.stride / 4);
    case Layout::Constants: return (*size + 3) / 4;
    case Layout::Typed: break;
  }
  return view.dimensions() == 1 ? *size : view.extent[component];
}

bool counts_bytes(const View& view, std::size_t component) {
  return view.layout == Layout::Raw || (view.layout == Layout::Structured && component == 1);
}

Located locate_element(const View& view, const Address& address) {
  if (!size_of(view)) return {address, all_ones};
  const std::size_t last = view.dimensions() - 1;
  Expression index = address[last];
  Expression in_bounds = below(index, extent(view, last));
  for (std::size_t i = last; i-- > 0;) {
    index = index * view.extent[i] + address[i];
    in_bounds = in_bounds & below(address[i], extent(view, i));
  }
  return {{index}, in_bounds};
}

}  // namespace

std::optional<Word> size_of(const View& view) {
  if (view.contents) return static_cast<Word>(view.contents->words.size());
  return view.file == RegisterFile::Shared ? std::optional(view.declared_words) : std::nullopt;
}

// Each component is bounded on its own, before any sum or product of them could wrap.
Located locate(const View& view, const Address& address, Word offset) {
  switch (view.layout) {
    case Layout::Raw: {
      const Expression index = (address[0] >> 2) + offset;
      return {{index}, below(index, size_of(view))};
    }
    case Layout::Structured: {
      const Expression field = (address[1] >> 2) + offset;
      if (!size_of(view)) return {{address[0], field}, all_ones};
      return {{address[0] * (view.stride / 4) + field}, below(address[0], extent(view, 0))};
    }
    case Layout::Constants: {
      const Expression index = address[0] * 4 + offset;
      return {{index}, below(address[0], extent(view, 0)) & below(index, size_of(view))};
    }
    case Layout::Typed: break;
  }
  return locate_element(view, address);
}

Place<Word> place_of_word(const View& view, const Place<Word>& address) {
  const Word offset = view.layout == Layout::Constants ? address[1] : 0;
  const Place<Expression> place = locate(view, {address[0], address[1], address[2]}, offset).place;
  return {place[0].id, place[1].id, place[2].id};
}

Expression malformed(const View& view, const Address& address, Word last_offset) {
  if (view.layout == Layout::Raw) return less(0, address[0] & 3);
  if (view.layout != Layout::Structured) return 0;
  return less(0, address[1] & 3) | less(view.stride / 4 - 1, (address[1] >> 2) + last_offset);
}

Address freeze(Emitter& out, const View& view, const Address& address) {
  std::optional<Expression> whole;  // Undefined if any component is.
  for (const Expression& component : address) {
    if (!component.is_constant()) whole = whole ? *whole | component : component;
  }
  if (!whole) return address;
  Address frozen;
  for (std::size_t i = 0; i < view.dimensions(); ++i) {
    const Word unit = counts_bytes(view, i) ? 4 : 1;
    const Slot result = out.scratch();
    out.emit(step::Freeze{result, Emitter::argument(address[i]), Emitter::argument(*whole), unit,
                          extent(view, i).value_or(all_ones / unit)});
    frozen[i] = out.in(result);
  }
  return frozen;
}

}  // namespace shoal::lowering
