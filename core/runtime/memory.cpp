#include "core/runtime/memory.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

#include "core/runtime/error.h"

namespace nearwalk {
namespace {

/// The number after `label` in a file of the kernel's, or its first number if there is no label.
std::optional<double> kernel_number(const std::string& path, std::string_view label = {}) {
  std::ifstream file(path);
  std::string word;
  while (!label.empty() && file >> word && word != label) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

std::string control_group_folder() {
  std::ifstream file("/proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("0::")) return "/sys/fs/cgroup" + line.substr(3);
  }
  return "/sys/fs/cgroup";
}

}  // namespace

double available_memory() {
  double bytes = std::numeric_limits<double>::infinity();
  if (const auto kilobytes = kernel_number("/proc/meminfo", "MemAvailable:")) bytes = *kilobytes * 1024;
  const std::string group = control_group_folder();
  if (const auto limit = kernel_number(group + "/memory.max")) {
    bytes = std::min(bytes, *limit - kernel_number(group + "/memory.stat", "anon").value_or(0));
  }
  for (const auto& [resource, label] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      const double used = kernel_number("/proc/self/status", label).value_or(0) * 1024;
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) - used);
    }
  }
  return std::max(bytes, 0.0);
}

void require_memory(double bytes, std::string_view what) {
  constexpr double too_small_to_ask = 16e6;
  if (bytes < too_small_to_ask) return;
  if (const double available = available_memory(); bytes > 0.9 * available) {
    throw InputError("{} would need {} of memory, and {} is free.", what, bytes_in_words(bytes),
                     bytes_in_words(available));
  }
}

std::size_t how_many_fit(std::size_t wanted, double bytes_each) {
  constexpr double too_small_to_ask = 256e6;
  const auto count = static_cast<double>(wanted);
  if (wanted <= 1 || count * bytes_each < too_small_to_ask) return wanted;
  return static_cast<std::size_t>(std::clamp(available_memory() / 2 / bytes_each, 1.0, count));
}

std::string bytes_in_words(double bytes) {
  if (bytes < 1000) return fmt::format("{:.0f} bytes", bytes);
  for (const char* unit : {"kB", "MB", "GB"}) {
    bytes /= 1000;
    if (bytes < 1000) return fmt::format("{:.1f} {}", bytes, unit);
  }
  return fmt::format("{:.3g} TB", bytes / 1000);
}

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const bool large = bytes >= 2 * huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, large ? huge_page : 64, std::max<std::size_t>(bytes, 1)) != 0) throw std::bad_alloc();
  if (large) madvise(memory, bytes, MADV_HUGEPAGE);
  return memory;
}

}  // namespace nearwalk
