#include "core/runtime/input_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <mutex>
#include <system_error>

#include "core/runtime/error.h"

namespace nearwalk {
namespace {

/// Reading a mapped page beyond the end of its file raises SIGBUS. The handler can take no lock, so mappings are
/// listed in a fixed table.
struct WatchedRange {
  std::atomic<bool> taken;
  std::atomic<std::byte*> begin;
  std::atomic<std::size_t> size;
  std::atomic<bool> faulted;
};
std::array<WatchedRange, 256> watched_ranges;
struct sigaction earlier_bus_action {};

void on_bus_error(int signal, siginfo_t* fault, void* context) {
  for (WatchedRange& range : watched_ranges) {
    std::byte* begin = range.begin;
    const auto offset = reinterpret_cast<std::uintptr_t>(fault->si_addr) - reinterpret_cast<std::uintptr_t>(begin);
    if (begin == nullptr || offset >= range.size) continue;
    range.faulted = true;
    if (mmap(begin, range.size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED) return;
  }
  if ((earlier_bus_action.sa_flags & SA_SIGINFO) != 0) return earlier_bus_action.sa_sigaction(signal, fault, context);
  sigaction(SIGBUS, &earlier_bus_action, nullptr);
  raise(SIGBUS);
}

WatchedRange* free_watched_range() {
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action {};
    action.sa_sigaction = on_bus_error;
    action.sa_flags = SA_SIGINFO;
    sigaction(SIGBUS, &action, &earlier_bus_action);
  });
  for (WatchedRange& range : watched_ranges) {
    if (!range.taken.exchange(true)) return &range;
  }
  return nullptr;
}

class WatchedMapping final : public FileMapping {
 public:
  WatchedMapping(const std::string& path, int descriptor, std::size_t size)
      : name_(path), place_(std::filesystem::absolute(path)), descriptor_(fcntl(descriptor, F_DUPFD_CLOEXEC, 0)) {
    if (fstat(descriptor_, &opened_) != 0 || (range_ = free_watched_range()) == nullptr) return;
    void* memory = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor_, 0);
    if (memory == MAP_FAILED) return;
    bytes_ = {static_cast<std::byte*>(memory), size};
    range_->faulted = false;
    range_->size = size;
    range_->begin = bytes_.data();
  }
  ~WatchedMapping() override {
    if (range_ != nullptr) {
      range_->begin = nullptr;
      range_->taken = false;
    }
    if (!bytes_.empty()) munmap(bytes_.data(), bytes_.size());
    close(descriptor_);
  }
  WatchedMapping(const WatchedMapping&) = delete;
  WatchedMapping& operator=(const WatchedMapping&) = delete;

  [[nodiscard]] std::span<const std::byte> bytes() const override { return bytes_; }

  void require_intact() const override {
    const auto refuse = [&](std::string_view what) {
      throw InputError("{}: it was {} while it was open. Open it again.", name_, what);
    };
    struct stat now {};
    if (range_->faulted || fstat(descriptor_, &now) != 0 || now.st_size < std::ssize(bytes_)) refuse("cut short");
    if (now.st_mtim.tv_sec != opened_.st_mtim.tv_sec || now.st_mtim.tv_nsec != opened_.st_mtim.tv_nsec) {
      refuse("written to");
    }
    // A file that was only deleted or moved keeps its bytes.
    if (stat(place_.c_str(), &now) == 0 && now.st_ino != opened_.st_ino) refuse("replaced");
  }

 private:
  std::string name_;
  std::string place_;
  int descriptor_;
  struct stat opened_ {};
  WatchedRange* range_ = nullptr;
  std::span<std::byte> bytes_;
};

}  // namespace

InputFile::InputFile(std::string path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  if (descriptor_ < 0) throw InputError("{}: cannot open it: {}.", path_, std::generic_category().message(errno));
  struct stat status {};
  if (fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

std::optional<std::size_t> InputFile::read(char* into, std::size_t count) {
  if (pollfd ready{descriptor_, POLLIN, 0}; !size_ && poll(&ready, 1, 100) <= 0) return std::nullopt;
  if (const ssize_t got = ::read(descriptor_, into, count); got >= 0) return got;
  if (errno == EINTR || errno == EAGAIN) return std::nullopt;
  if (errno == EISDIR) throw InputError("{}: this is a folder. Name a file in it.", path_);
  throw InputError("{}: cannot read it: {}.", path_, std::generic_category().message(errno));
}

bool InputFile::seek(std::uint64_t offset) {
  return size_ && lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) >= 0;
}

std::shared_ptr<const FileMapping> InputFile::map() const {
  if (!size_) return nullptr;
  auto mapping = std::make_shared<WatchedMapping>(path_, descriptor_, *size_);
  return mapping->bytes().empty() ? nullptr : mapping;
}

}  // namespace nearwalk
