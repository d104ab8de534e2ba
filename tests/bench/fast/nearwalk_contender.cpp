#include <algorithm>

#include "core/engine/searcher.h"
#include "core/tuned/saved_index.h"
#include "tests/bench/fast/contender.h"

namespace nearwalk::bench {
namespace {

class NearwalkContender final : public Contender {
 public:
  explicit NearwalkContender(Engine engine) : engine_(std::move(engine)) {}

  void save(const std::string& path) override {
    AtomicFile file(path);
    write_saved_index(engine_, false, file, job_);
  }

  void set_width(std::size_t beam, std::size_t top) override {
    engine_.settings.beam = static_cast<int>(beam);
    engine_.settings.top = static_cast<int>(top);
    searcher_ = make_searcher(engine_);
  }

  void search(Point query, std::span<NodeId> found) override {
    std::ranges::transform(searcher_->search(query, 0, job_).answers, found.begin(), &Neighbour::node);
  }

 private:
  Engine engine_;
  Job job_;
  std::unique_ptr<Searcher> searcher_;
};

}  // namespace

std::unique_ptr<Contender> nearwalk_contender(Pipeline& pipeline, const Engine& engine, const std::string& saved) {
  Settings settings = saved.empty() ? engine.settings : Settings{.index = saved};
  settings.preset = Preset::fast;
  return std::make_unique<NearwalkContender>(*pipeline.build(settings, {.threads = build_threads}));
}

}  // namespace nearwalk::bench
