#include "core/io/ibin_writer.h"

#include <utility>

#include "core/io/atomic_file.h"
#include "core/runtime/error.h"

namespace nearwalk {

void write_ibin(const std::string& path, const std::vector<std::vector<std::int64_t>>& rows, std::size_t width) {
  AtomicFile file(path);
  const auto put = [&](std::int64_t number) {
    if (!std::in_range<std::int32_t>(number)) throw InputError("{}: {} does not fit ibin's 32 bits.", path, number);
    const auto word = static_cast<std::int32_t>(number);
    file.write({reinterpret_cast<const char*>(&word), sizeof word});
  };
  put(static_cast<std::int64_t>(rows.size()));
  put(static_cast<std::int64_t>(width));
  for (const std::vector<std::int64_t>& row : rows) {
    for (std::size_t i = 0; i < width; ++i) put(i < row.size() ? row[i] : -1);
  }
  file.commit();
}

}  // namespace nearwalk
