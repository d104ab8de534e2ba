#include <algorithm>

#include "core/engine/source.h"
#include "core/index/searcher.h"
#include "tests/bench/fast/contender.h"

namespace nearwalk::bench {
namespace {

class NearwalkContender final : public Contender {
 public:
  explicit NearwalkContender(Engine engine) : engine_(std::move(engine)) { engine_.queries = nullptr; }

  void save(const std::string& path) override {
    AtomicFile file(path);
    save_index(engine_, file, job_);
  }

  void set_width(std::size_t beam, std::size_t top) override {
    searcher_.options.beam = beam;
    searcher_.options.top = top;
  }

  void search(Point query, std::span<NodeId> found) override {
    std::ranges::transform(searcher_.search(query, 0, job_).answers, found.begin(), &Neighbour::node);
  }

 private:
  Engine engine_;
  Job job_;
  Searcher searcher_ = engine_.searcher();
};

}  // namespace

std::unique_ptr<Contender> nearwalk_contender(Pipeline& pipeline, const Engine& engine, const std::string& saved) {
  Settings settings = saved.empty() ? engine.settings : Settings{.index = saved};
  settings.preset = Preset::fast;
  return std::make_unique<NearwalkContender>(*pipeline.build(settings, {.threads = build_threads}));
}

}  // namespace nearwalk::bench
