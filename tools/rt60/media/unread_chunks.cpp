#include "media/unread_chunks.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "media/bytes.h"

namespace rt60::command {
namespace {

constexpr std::size_t most_chunks = 1000;

struct Container {
  std::string_view magic;
  std::uint64_t first_chunk;
  std::size_t name_bytes;
  std::size_t size_bytes;
  std::uint64_t alignment;
  bool is_wave64;  // Its sizes are little-endian, and count the chunk's header too.
};

constexpr std::array containers{Container{"FORM", 12, 4, 4, 2, false}, Container{"caff", 8, 4, 8, 1, false},
                                Container{"riff", 40, 16, 8, 8, true}};

struct Meaning {
  std::string_view name;
  std::uint64_t empty_size;
  std::string_view phrase;
};

constexpr std::string_view layout = "the channel layout";
constexpr std::array meanings{
    Meaning{"MARK", 2, "the markers"},
    Meaning{"mark", 8, "the markers"},
    Meaning{"cue ", 4, "the markers"},
    Meaning{"\x56\x62\xf7\xab", 4, "the markers"},  // The start of Wave64's own identifier for them.
    Meaning{"regn", 8, "the regions"},
    Meaning{"INST", 0, "the loops"},
    Meaning{"inst", 0, "the loops"},
    Meaning{"smpl", 0, "the loops"},
    Meaning{"bext", 0, "the broadcast extension (bext)"},
    Meaning{"iXML", 0, "the chunk iXML"},
    Meaning{"CHAN", 0, layout},
    Meaning{"chan", 0, layout},
};

}  // namespace

std::vector<std::string> unread_chunks(ByteSource& source, bool with_layout) {
  const auto* const container = std::ranges::find(containers, source.text(0, 4), &Container::magic);
  if (container == containers.end()) {
    return {};
  }
  std::vector<std::string> phrases;
  const std::uint64_t length = source.size().value_or(0);
  const std::size_t header = container->name_bytes + container->size_bytes;
  std::uint64_t at = container->first_chunk;
  for (std::size_t count = 0; count < most_chunks && at + header <= length; ++count) {
    const std::string stated = source.text(at + container->name_bytes, container->size_bytes);
    const std::uint64_t size = container->is_wave64 ? number_at(stated, 0, stated.size()) - header : number_of(stated);
    if (size > length - at - header) {
      break;
    }
    const auto* const meaning = std::ranges::find(meanings, source.text(at, 4), &Meaning::name);
    if (meaning != meanings.end() && size > meaning->empty_size && (with_layout || meaning->phrase != layout)) {
      phrases.emplace_back(meaning->phrase);
    }
    at += (header + size + container->alignment - 1) / container->alignment * container->alignment;
  }
  return phrases;
}

}  // namespace rt60::command
