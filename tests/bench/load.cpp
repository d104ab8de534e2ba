// How long files take to load, and in how much memory, at 10^5 and 10^6 rows. The peer of a binary format is read()
// into fresh memory; the peer of a text format is numpy.loadtxt. Files are in the page cache.
//
//     bench_load [NAME...]

#include <fcntl.h>
#include <hdf5.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <functional>

#include "core/io/vector_file.h"
#include "core/space/random.h"
#include "tests/core/io/samples.h"

namespace nearwalk::test {
namespace {

constexpr std::size_t load_dim = 32;
constexpr std::size_t block_rows = 10'000;

struct LoadCost {
  double cpu = 1e9;
  double wall = 1e9;
  double bytes = 0;  ///< By which the resident memory grew.

  void keep_least(const LoadCost& other) { *this = other.cpu < cpu ? other : *this; }
};

LoadCost cost_so_far() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now().time_since_epoch();
  return {static_cast<double>(std::clock()) / CLOCKS_PER_SEC, wall.count(),
          1024 * static_cast<double>(usage.ru_maxrss)};
}

/// In a process of its own, so that its peak of memory is its own.
LoadCost cost_of(const std::function<void()>& work) {
  int ends[2];
  if (pipe(ends) != 0) throw std::runtime_error("no pipe");
  const pid_t child = fork();
  if (child == 0) {
    const LoadCost before = cost_so_far();
    work();
    const LoadCost after = cost_so_far();
    const LoadCost cost{after.cpu - before.cpu, after.wall - before.wall, after.bytes - before.bytes};
    _exit(write(ends[1], &cost, sizeof cost) == sizeof cost ? 0 : 1);
  }
  close(ends[1]);
  LoadCost cost;
  const bool reported = read(ends[0], &cost, sizeof cost) == sizeof cost;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!reported) throw std::runtime_error("a measurement failed");
  return cost;
}

void read_all_bytes(const std::string& path) {
  const std::size_t size = std::filesystem::file_size(path);
  const std::unique_ptr<char, void (*)(void*)> bytes(static_cast<char*>(allocate_aligned(size)), std::free);
  const int file = open(path.c_str(), O_RDONLY);
  for (std::size_t done = 0; done < size;) {
    const ssize_t got = read(file, bytes.get() + done, size - done);
    if (got <= 0) throw std::runtime_error("cannot read " + path);
    done += static_cast<std::size_t>(got);
  }
  close(file);
}

/// Only the call is timed, not the start of Python.
LoadCost cost_of_loadtxt(const std::string& path, const std::string& arguments) {
  setenv("NEARWALK_BENCH_FILE", path.c_str(), 1);
  const std::string command = fmt::format(
      "/usr/bin/python3 -c 'import numpy, os, time; c, w = time.process_time(), time.time(); "
      "numpy.loadtxt(os.environ[\"NEARWALK_BENCH_FILE\"], dtype=\"f4\", {}); "
      "print(time.process_time() - c, time.time() - w)'",
      arguments);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> python(popen(command.c_str(), "r"), pclose);
  LoadCost cost;
  if (!python || std::fscanf(python.get(), "%lf %lf", &cost.cpu, &cost.wall) != 2) {
    throw std::runtime_error("numpy.loadtxt did not run: install python3-numpy");
  }
  return cost;
}

Rows load_block(bool bytes) {
  Random random(1, Purpose::sample, 0);
  Rows rows(block_rows, std::vector<float>(load_dim));
  for (std::vector<float>& row : rows) {
    for (float& value : row)
      value = static_cast<float>(bytes ? static_cast<double>(random.below(256)) : random.normal());
  }
  return rows;
}

std::string repeated_block(std::string file, const std::string& block, std::size_t rows) {
  for (std::size_t done = 0; done < rows; done += block_rows) file += block;
  return file;
}

std::string load_npy(std::size_t rows, const char* descr, bool fortran_order = false) {
  return repeated_block(npy_header(descr, fmt::format("{}, {}", rows, load_dim), fortran_order),
                        numbers_as(descr, load_block(false)), rows);
}

std::string load_bin(std::size_t rows, const char* descr) {
  return repeated_block(bytes_of(static_cast<int>(rows)) + bytes_of(int{load_dim}),
                        numbers_as(descr, load_block(descr[1] == 'u')), rows);
}

std::string load_text(std::size_t rows, const char* before, const char* between, const char* after) {
  return repeated_block("", text_of(load_block(false), before, between, after), rows);
}

void write_load_hdf5(const std::string& path, std::size_t rows) {
  const hsize_t shape[] = {rows, load_dim};
  const hid_t file = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t array = H5Dcreate2(file, "train", H5T_IEEE_F32LE, H5Screate_simple(2, shape, nullptr), H5P_DEFAULT,
                                 H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(array, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, load_bin(rows, "<f4").data() + 8);
  H5close();
}

struct LoadCase {
  std::string name;
  std::string (*bytes)(std::size_t rows);  ///< Null for HDF5, which its library writes.
  std::string loadtxt;                     ///< The peer's arguments; empty for a binary format.
};

std::vector<LoadCase> load_cases() {
  using N = std::size_t;
  // clang-format off
  return {
    {"fbin", [](N n) { return load_bin(n, "<f4"); }},
    {"fvecs", [](N n) { return repeated_block("", vecs_of(load_block(false)), n); }},
    {"npy", [](N n) { return load_npy(n, "<f4"); }},
    {"float64.npy", [](N n) { return load_npy(n, "<f8"); }},
    {"fortran.npy", [](N n) { return load_npy(n, "<f4", true); }},
    {"npz", [](N n) { return zip_of({{"x.npy", load_npy(n, "<f4")}}); }},
    {"hdf5", nullptr},
    {"u8bin", [](N n) { return load_bin(n, "|u1"); }},
    {"csv", [](N n) { return load_text(n, "", ",", "\n"); }, R"(delimiter=",")"},
    {"glove.txt", [](N n) { return load_text(n, "w@ ", " ", "\n"); }, "usecols=range(1, 33)"},
    // loadtxt reads the same numbers, by skipping the brackets' columns.
    {"jsonl", [](N n) { return load_text(n, "{\"v\": [ ", " , ", " ]}\n"); }, "usecols=range(2, 66, 2)"},
  };
  // clang-format on
}

void measure_load(const LoadCase& test, const std::string& path, std::size_t rows) {
  cost_of([&] {
    if (test.bytes == nullptr) return write_load_hdf5(path, rows);
    std::ofstream(path, std::ios::binary) << test.bytes(rows);
  });
  const bool text = !test.loadtxt.empty();
  LoadCost ours;
  LoadCost peer;
  for (int round = 0; round < (text ? 1 : 5); ++round) {
    ours.keep_least(cost_of([&] {
      if (read_vector_file(path).data.size() != rows) throw std::runtime_error("rows were lost");
    }));
    peer.keep_least(text ? cost_of_loadtxt(path, test.loadtxt) : cost_of([&] { read_all_bytes(path); }));
  }
  fmt::print("{:12} {:8} {:8.1f} {:8.1f} {:8.0f} {:8} {:8.1f} {:8.1f} {:7.2f} {:7.2f}\n", test.name, rows,
             1e3 * ours.cpu, 1e3 * ours.wall, 1e9 * ours.cpu / static_cast<double>(rows), text ? "loadtxt" : "read",
             1e3 * peer.cpu, 1e3 * peer.wall, ours.cpu / peer.cpu,
             ours.bytes / static_cast<double>(rows * load_dim * sizeof(float)));
  std::fflush(stdout);
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace nearwalk::test

int main(int argc, char** argv) try {
  const std::vector<std::string> wanted(argv + 1, argv + argc);
  const std::string stem =
      (std::filesystem::temp_directory_path() / fmt::format("nearwalk-load-{}.", getpid())).string();
  fmt::print("{:12} {:>8} {:>8} {:>8} {:>8} {:8} {:>8} {:>8} {:>7} {:>7}\n", "format", "rows", "cpu ms", "wall ms",
             "ns a row", "peer", "cpu ms", "wall ms", "time x", "memory x");
  std::fflush(stdout);
  for (const auto& test : nearwalk::test::load_cases()) {
    if (!wanted.empty() && std::ranges::find(wanted, test.name) == wanted.end()) continue;
    for (const std::size_t rows : {100'000, 1'000'000}) nearwalk::test::measure_load(test, stem + test.name, rows);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench_load: %s\n", error.what());
  return 1;
}
