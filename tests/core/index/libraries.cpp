#include "tests/core/index/libraries.h"

#include <faiss/IndexHNSW.h>
#include <faiss/IndexIDMap.h>
#include <faiss/impl/io.h>
#include <faiss/index_factory.h>
#include <faiss/index_io.h>

#include <algorithm>
#include <cmath>

// Its prefetching reads past the end of a list, which AddressSanitizer reports.
#define NO_MANUAL_VECTORIZATION
#include <hnswlib/hnswlib.h>

#include "core/space/random.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

std::unique_ptr<hnswlib::SpaceInterface<float>> space_for(const Dataset& points) {
  if (points.metric == Metric::l2) return std::make_unique<hnswlib::L2Space>(points.dim());
  return std::make_unique<hnswlib::InnerProductSpace>(points.dim());
}

class HnswlibIndex final : public LibraryIndex {
 public:
  HnswlibIndex(const Dataset& points, const Recipe& recipe)
      : space_(space_for(points)),
        index_(space_.get(), points.size() + 7, recipe.m, recipe.ef_construction, recipe.seed) {
    for (NodeId node = 0; node < points.size(); ++node) index_.addPoint(points[node].data(), points.id(node));
    for (NodeId node = 0; node < points.size(); ++node) {
      if (points.is_deleted(node)) index_.markDelete(points.id(node));
    }
  }

  std::string saved() override {
    const ScratchFolder folder;
    index_.saveIndex(folder.path("index"));
    return contents_of(folder.path("index"));
  }

  std::vector<std::int64_t> search(Point query, int ef, int top) override {
    index_.setEf(ef);
    std::vector<std::int64_t> ids;
    for (const auto& found : index_.searchKnnCloserFirst(query.data(), top)) {
      ids.push_back(static_cast<std::int64_t>(found.second));
    }
    return ids;
  }

 private:
  std::unique_ptr<hnswlib::SpaceInterface<float>> space_;
  hnswlib::HierarchicalNSW<float> index_;
};

std::string bytes_of_faiss(const faiss::Index& index) {
  faiss::VectorIOWriter writer;
  faiss::write_index(&index, &writer);
  return {writer.data.begin(), writer.data.end()};
}

class FaissIndex final : public LibraryIndex {
 public:
  FaissIndex(const Dataset& points, const std::string& wrapper) {
    omp_set_num_threads(1);
    index_.reset(faiss::index_factory(static_cast<int>(points.dim()), (wrapper + "HNSW4").c_str(),
                                      points.metric == Metric::l2 ? faiss::METRIC_L2 : faiss::METRIC_INNER_PRODUCT));
    const auto count = static_cast<std::int64_t>(points.size());
    if (auto* map = dynamic_cast<faiss::IndexIDMap*>(index_.get())) {
      graph_ = dynamic_cast<faiss::IndexHNSW*>(map->index);
      map->add_with_ids(count, points.vectors.floats().data(), points.ids.data());
    } else {
      graph_ = dynamic_cast<faiss::IndexHNSW*>(index_.get());
      index_->add(count, points.vectors.floats().data());
    }
  }

  std::string saved() override { return bytes_of_faiss(*index_); }

  std::vector<std::int64_t> search(Point query, int ef, int top) override {
    graph_->hnsw.efSearch = ef;
    std::vector<std::int64_t> ids(top);
    std::vector<float> distances(top);
    index_->search(1, query.data(), top, distances.data(), ids.data());
    std::erase(ids, -1);
    return ids;
  }

 private:
  std::unique_ptr<faiss::Index> index_;
  faiss::IndexHNSW* graph_ = nullptr;
};

}  // namespace

std::unique_ptr<LibraryIndex> hnswlib_index(const Dataset& points, const Recipe& recipe) {
  return std::make_unique<HnswlibIndex>(points, recipe);
}

std::unique_ptr<LibraryIndex> faiss_index(const Dataset& points, const std::string& wrapper) {
  return std::make_unique<FaissIndex>(points, wrapper);
}

bool faiss_is_later_than_1_7_3() {
  return std::tuple(FAISS_VERSION_MAJOR, FAISS_VERSION_MINOR, FAISS_VERSION_PATCH) > std::tuple(1, 7, 3);
}

std::string faiss_file_of_type(const std::string& description) {
  const std::unique_ptr<faiss::Index> index(faiss::index_factory(8, description.c_str()));
  if (description.starts_with("PCA")) index->train(20, gaussian_points(20, 8, Metric::l2, 1).vectors.floats().data());
  return bytes_of_faiss(*index);
}

Dataset gaussian_points(std::size_t count, std::size_t dim, Metric metric, std::int64_t seed) {
  Matrix points(count, dim);
  const std::vector<float> origin(dim);
  for (std::size_t node = 0; node < count; ++node) {
    Random random(seed, Purpose::point, node);
    for (float& value : points[node]) value = static_cast<float>(random.normal());
    if (metric != Metric::angular) continue;
    const float length = std::sqrt(key_between(Metric::l2, origin, points[node]));
    for (float& value : points[node]) value /= length;
  }
  return {std::move(points), metric};
}

}  // namespace nearwalk::test
