#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <future>

#include "core/io/file_kind.h"
#include "core/runtime/atomic_file.h"
#include "tests/core/io/reading.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

std::string named_pipe(const ScratchFolder& folder) {
  EXPECT_EQ(mkfifo(folder.path("pipe").c_str(), 0600), 0);
  return folder.path("pipe");
}

/// Endless, and counts the bytes that it puts straight into `target`.
struct WatchedStream : ByteStream {
  std::span<char> target;
  std::size_t direct = 0;

  std::size_t read(char* into, std::size_t count) override {
    std::fill_n(into, count, 'x');
    if (std::greater_equal()(into, target.data()) && std::less()(into, std::to_address(target.end()))) direct += count;
    return count;
  }
  [[nodiscard]] StreamLength length() const override { return {}; }
};

TEST(ByteInputs, PassLargeReadsByTheBufferOnceWhatWasPeekedAtIsTaken) {
  constexpr std::size_t head = 1 << 20;
  std::vector<char> batch(head / 4);
  auto stream = std::make_unique<WatchedStream>();
  stream->target = batch;
  const std::size_t& direct = stream->direct;
  ByteInput input("rows", std::move(stream), {});
  ASSERT_EQ(input.peek(head).size(), head);
  input.consume(8);
  for (int i = 0; i < 40; ++i) input.read(batch.data(), batch.size(), "a batch");
  EXPECT_EQ(direct, input.position() - head);
}

TEST(AtomicFiles, KeepTheOldBytesUntilTheyAreCommitted) {
  const ScratchFolder folder;
  const std::string path = folder.write("a", "old");
  AtomicFile(path).write(std::string(1 << 20, 'x'));
  EXPECT_EQ(contents_of(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
  EXPECT_THAT(refusal_of([&] { write_atomically(folder.path(), "new"); }), HasSubstr("directory"));
}

TEST(AtomicFiles, AreWrittenThroughALinkToAFileThatIsNotThereYet) {
  const ScratchFolder folder;
  std::filesystem::create_symlink("real", folder.path("link"));
  for (const char* text : {"first", "second"}) {
    write_atomically(folder.path("link"), text);
    EXPECT_EQ(contents_of(folder.path("real")), text);
  }
}

TEST(AtomicFiles, AddToADescriptorAndDoNotReplaceItsFile) {
  const ScratchFolder folder;
  const std::string log = folder.write("log", "earlier ");
  const int descriptor = open(log.c_str(), O_WRONLY | O_APPEND);
  write_atomically(fmt::format("/dev/fd/{}", descriptor), "later");
  close(descriptor);
  EXPECT_EQ(contents_of(log), "earlier later");
}

TEST(Pipes, AreLeftUnopenedByALookAtTheirKindOrATrialOfWriting) {
  const ScratchFolder folder;
  const std::string path = named_pipe(folder);
  EXPECT_EQ(kind_of_file(path), FileKind::vectors);
  { const AtomicFile trial(path); }
  const auto writing = std::async(std::launch::async, [&] { write_atomically(path, "1,2\n3,4\n"); });
  EXPECT_EQ(rows_of(read_vector_file(path).data), (Rows{{1, 2}, {3, 4}}));
}

TEST(Pipes, AreReadAfterTheirWriterHasGone) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], "1,2\n", 4), 4);
  close(ends[1]);
  EXPECT_EQ(rows_of(read_vector_file(fmt::format("/dev/fd/{}", ends[0])).data), (Rows{{1, 2}}));
  close(ends[0]);
}

TEST(Pipes, ThatStaySilentCanBeCancelled) {
  const ScratchFolder folder;
  std::stop_source stop;
  int waits = 0;
  const Job job{stop.get_token(), [&](std::string_view, double) {
                  if (++waits == 2) stop.request_stop();
                }};
  EXPECT_THROW((void)read_vector_file(named_pipe(folder), {}, job), Cancelled);
}

}  // namespace
}  // namespace nearwalk::test
