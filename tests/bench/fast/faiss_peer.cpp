#include <faiss/IndexHNSW.h>
#include <faiss/index_io.h>
#include <omp.h>

#include <algorithm>

#include "tests/bench/fast/contender.h"

namespace nearwalk::bench {
namespace {

class FaissPeer final : public Contender {
 public:
  FaissPeer(const Vectors& points, const std::string& saved) {
    if (!saved.empty()) {
      index_.reset(static_cast<faiss::IndexHNSW*>(faiss::read_index(saved.c_str())));
    } else {
      omp_set_num_threads(build_threads);
      index_ = std::make_unique<faiss::IndexHNSWFlat>(static_cast<int>(points.dim()), 16);
      index_->add(static_cast<std::int64_t>(points.size()), points.floats().data());
    }
    omp_set_num_threads(1);
  }

  void save(const std::string& path) override { faiss::write_index(index_.get(), path.c_str()); }

  void set_width(std::size_t beam, std::size_t top) override {
    index_->hnsw.efSearch = static_cast<int>(beam);
    keys_.resize(top);
    labels_.resize(top);
  }

  void search(Point query, std::span<NodeId> found) override {
    index_->search(1, query.data(), static_cast<std::int64_t>(found.size()), keys_.data(), labels_.data());
    std::ranges::transform(labels_, found.begin(), [](std::int64_t label) { return static_cast<NodeId>(label); });
  }

 private:
  std::unique_ptr<faiss::IndexHNSW> index_;
  std::vector<float> keys_;
  std::vector<std::int64_t> labels_;
};

}  // namespace

std::unique_ptr<Contender> faiss_peer(const Vectors& points, const std::string& saved) {
  return std::make_unique<FaissPeer>(points, saved);
}

}  // namespace nearwalk::bench
