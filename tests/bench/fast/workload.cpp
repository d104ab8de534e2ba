#include "tests/bench/fast/workload.h"

#include <zlib.h>

#include <cstring>
#include <filesystem>

#include "core/engine/truth.h"
#include "core/reduce/reduction.h"
#include "core/runtime/atomic_file.h"
#include "core/space/linear_algebra.h"
#include "core/space/random.h"

namespace nearwalk::bench {
namespace {

constexpr std::size_t kept_truth = 10;

template <class T>
std::string_view bytes_of(const T* values, std::size_t count) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

Settings fashion_mnist() {
  const std::string folder = "/usr/share/datasets/fashion-mnist/";
  return {.data = folder + "train-images-idx3-ubyte.gz", .queries = folder + "t10k-images-idx3-ubyte.gz"};
}

/// The principal axes of Gaussian noise point nowhere in particular.
Matrix random_rotation(std::size_t dim) {
  Matrix noise(dim, dim);
  Random random(1, Purpose::shape, 0);
  for (float& value : std::span(noise.data(), dim * dim)) value = static_cast<float>(random.normal());
  return principal_components(Vectors(noise).rows(first_nodes(dim)), dim).axes;
}

void write_fbin(const Matrix& rows, const std::string& path) {
  AtomicFile file(path);
  const std::uint32_t shape[] = {static_cast<std::uint32_t>(rows.size()), static_cast<std::uint32_t>(rows.dim())};
  file.write(bytes_of(shape, 2));
  file.write(bytes_of(rows.data(), rows.size() * rows.dim()));
  file.commit();
}

Settings rotated_fashion_mnist(const std::string& folder) {
  Settings rotated{.data = folder + "/rotated.fbin", .queries = folder + "/rotated-queries.fbin"};
  if (std::filesystem::exists(rotated.queries)) return rotated;
  const auto plain = Pipeline().build(fashion_mnist());
  const Matrix rotation = random_rotation(plain->points->dim());
  write_fbin(product(matrix_of(plain->points->vectors.floats()), matrix_of(rotation), {}), rotated.data);
  write_fbin(product(matrix_of(plain->queries->vectors.floats()), matrix_of(rotation), {}), rotated.queries);
  return rotated;
}

Settings data_named(const std::string& name, const std::string& folder) {
  if (name == "fashion") return fashion_mnist();
  if (name == "rotated") return rotated_fashion_mnist(folder);
  if (name == "glove") {
    return {.data = folder + "/glove.fbin", .metric = MetricChoice::angular, .queries = folder + "/glove-queries.fbin"};
  }
  const std::int64_t n = std::stoll(name.substr(name.find('-') + 1));
  if (name.starts_with("uniform")) return {.n = n, .d = 16, .query_count = 10'000};
  return {.n = n, .d = 127, .distribution = Distribution::manifold, .manifold_d = 8};
}

Settings settings_named(const std::string& name, const std::string& folder) {
  Settings settings = data_named(name, folder);
  settings.disk_cache_mb = 0;  // Builds are timed.
  return settings;
}

}  // namespace

Workload::Workload(const std::string& name, std::string folder)
    : folder_(std::move(folder)), engine_(pipeline_.build(settings_named(name, folder_))) {
  const Vectors& points = engine_->points->vectors;
  for (std::size_t row = 0; row < points.size(); ++row) {
    checksum_ =
        crc32_z(checksum_, reinterpret_cast<const Bytef*>(points.peek(row).data()), points.dim() * sizeof(float));
  }
}

std::string Workload::file(const std::string& extension) const {
  return fmt::format("{}/{:08x}.{}", folder_, checksum_, extension);
}

std::vector<float> Workload::true_keys(std::size_t top) const {
  const std::size_t count = engine_->queries->size();
  if (!std::filesystem::exists(file("truth"))) {
    AtomicFile truth(file("truth"));
    for (const auto& list : engine_->truth->nearest(0, count, kept_truth, {})) {
      truth.write(bytes_of(list.data(), list.size()));
    }
    truth.commit();
  }
  const std::string bytes = read_whole_file(file("truth"));
  if (bytes.size() != count * kept_truth * sizeof(Neighbour)) throw InputError("Delete {}.", file("truth"));
  std::vector<float> keys(count);
  for (std::size_t query = 0; query < count; ++query) {
    std::memcpy(&keys[query], &bytes[(query * kept_truth + top - 1) * sizeof(Neighbour)], sizeof(float));
  }
  return keys;
}

std::unique_ptr<Contender> Workload::contender(const std::string& who, bool saved) {
  const std::string from = saved ? file(who) : "";
  if (who == "nearwalk") return nearwalk_contender(pipeline_, *engine_, from);
  return who == "hnswlib" ? hnswlib_peer(engine_->points->vectors, from) : faiss_peer(engine_->points->vectors, from);
}

std::shared_ptr<const Engine> Workload::approximate_graph() {
  Settings settings = engine_->settings;
  settings.approximate = true;
  return pipeline_.build(settings, {.threads = build_threads});
}

}  // namespace nearwalk::bench
