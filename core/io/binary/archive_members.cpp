#include "core/io/binary/archive_members.h"

#include <archive.h>
#include <archive_entry.h>

#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {

class ArchiveMembers::Member final : public ByteStream {
 public:
  explicit Member(ArchiveMembers& owner) : owner_(owner) {}

  std::size_t read(char* into, std::size_t count) override {
    const la_ssize_t got = archive_read_data(owner_.archive_.get(), into, count);
    if (got < 0) owner_.fail();
    return static_cast<std::size_t>(got);
  }

  [[nodiscard]] StreamLength length() const override { return owner_.length_; }

 private:
  ArchiveMembers& owner_;
};

template <class Work>
std::int64_t ArchiveMembers::guarded(void* self, const Work& work) {
  auto& members = *static_cast<ArchiveMembers*>(self);
  try {
    return static_cast<std::int64_t>(work(members.input_));
  } catch (...) {
    members.failure_ = std::current_exception();
    return ARCHIVE_FATAL;
  }
}

ArchiveMembers::ArchiveMembers(ByteInput& input) : input_(input), archive_(archive_read_new(), archive_read_free) {
  if (!archive_) throw std::bad_alloc();
  const bool seekable = input.seek(1) && input.seek(0);
  if (input.peek(2) != "PK" || input.peek(262).ends_with("ustar")) {
    archive_read_support_format_tar(archive_.get());
  } else if (seekable) {
    archive_read_support_format_zip_seekable(archive_.get());
  } else {
    archive_read_support_format_zip_streamable(archive_.get());
  }
  archive_read_set_callback_data(archive_.get(), this);
  archive_read_set_read_callback(archive_.get(), [](archive*, void* self, const void** block) -> la_ssize_t {
    return guarded(self, [&](ByteInput& bytes) {
      const std::string_view some = bytes.buffered();
      bytes.consume(some.size());
      *block = some.data();
      return some.size();
    });
  });
  if (seekable) {
    archive_read_set_seek_callback(archive_.get(), [](archive*, void* self, la_int64_t offset, int from) -> la_int64_t {
      return guarded(self, [&](ByteInput& bytes) -> std::int64_t {
        const std::uint64_t end = bytes.position() + bytes.remaining().value_or(0);
        const std::uint64_t origin = from == SEEK_SET ? 0 : from == SEEK_CUR ? bytes.position() : end;
        const std::uint64_t target = origin + static_cast<std::uint64_t>(offset);
        return bytes.seek(target) ? static_cast<std::int64_t>(target) : ARCHIVE_FATAL;
      });
    });
  }
  if (archive_read_open1(archive_.get()) != ARCHIVE_OK) fail();
}

std::optional<std::string> ArchiveMembers::next() {
  for (;;) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (failure_ || (status != ARCHIVE_OK && status != ARCHIVE_WARN && status != ARCHIVE_EOF)) fail();
    if (status == ARCHIVE_EOF) return std::nullopt;
    if (++count_ > max_archive_members) input_.fail("it has more than {} members.", max_archive_members);
    if (archive_entry_filetype(entry) != AE_IFREG) continue;
    // A name that the C locale cannot spell is lost to libarchive, but its member is still good.
    const char* name = archive_entry_pathname(entry);
    name_ = name != nullptr ? valid_utf8(name) : fmt::format("member{}", count_);
    const bool sized = archive_entry_size_is_set(entry) != 0 && archive_entry_size(entry) > 0;
    length_ = sized ? StreamLength::of(static_cast<std::uint64_t>(archive_entry_size(entry))) : StreamLength();
    if (sized && length_.at_most > best_deflate_ratio * input_.length().at_most) {
      input_.fail("{} claims {}, which the archive cannot hold. Is it damaged?", excerpt(name_),
                  bytes_in_words(length_.at_most));
    }
    return name_;
  }
}

ByteInput ArchiveMembers::open_as_stored() {
  return {fmt::format("{}/{}", input_.name(), name_), std::make_unique<Member>(*this), input_.job()};
}

void ArchiveMembers::fail() const {
  if (failure_) std::rethrow_exception(failure_);
  const char* cause = archive_error_string(archive_.get());
  input_.fail("the archive cannot be read ({}). Is it damaged or cut short?",
              cause != nullptr ? valid_utf8(trimmed(cause)) : "no cause given");
}

}  // namespace nearwalk
