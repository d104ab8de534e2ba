#include <hnswlib/hnswlib.h>

#include "core/runtime/job.h"
#include "tests/bench/fast/contender.h"

namespace nearwalk::bench {
namespace {

class HnswlibPeer final : public Contender {
 public:
  HnswlibPeer(const Vectors& points, const std::string& saved) : space_(points.dim()) {
    if (!saved.empty()) {
      index_ = std::make_unique<Index>(&space_, saved);
      return;
    }
    index_ = std::make_unique<Index>(&space_, points.size(), 16, 200);
    index_->addPoint(points[0].data(), 0);
    parallel_for(points.size() - 1, 64, {.threads = build_threads},
                 [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
                   for (std::size_t row = begin + 1; row <= end; ++row) index_->addPoint(points[row].data(), row);
                 });
  }

  void save(const std::string& path) override { index_->saveIndex(path); }
  void set_width(std::size_t beam, std::size_t /*top*/) override { index_->setEf(beam); }

  void search(Point query, std::span<NodeId> found) override {
    auto nearest = index_->searchKnn(query.data(), found.size());
    for (std::size_t i = 0; !nearest.empty(); nearest.pop()) found[i++] = static_cast<NodeId>(nearest.top().second);
  }

 private:
  using Index = hnswlib::HierarchicalNSW<float>;
  hnswlib::L2Space space_;
  std::unique_ptr<Index> index_;
};

}  // namespace

std::unique_ptr<Contender> hnswlib_peer(const Vectors& points, const std::string& saved) {
  return std::make_unique<HnswlibPeer>(points, saved);
}

}  // namespace nearwalk::bench
