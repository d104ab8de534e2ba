#include "app/session/request.h"

#include <cstdlib>
#include <utility>

#include "core/settings/setting.h"

namespace nearwalk {
namespace {

/// `wanted`, with the settings that its change has made impossible brought back into range. A command refuses such
/// settings; someone at a slider would be stuck, as the control to put them right may not be in view yet.
Settings adjusted(Settings wanted, const Settings& before, std::size_t shown_dim) {
  const bool other_space = wanted.d != before.d || wanted.data != before.data || wanted.index != before.index;
  if (other_space) wanted.query_at.clear();
  if (other_space || wanted.n != before.n) {
    if (wanted.layout == before.layout) wanted.layout.clear();
  }
  if ((other_space || wanted.labels != before.labels) && wanted.class_names == before.class_names)
    wanted.class_names.clear();
  // Of the ways to pick a query, each hides the ones before it, so touching one clears those after it.
  if (wanted.data != before.data || wanted.index != before.index || wanted.query != before.query) {
    wanted.query_label = wanted.query_id = "";
  }
  if (wanted.query_label != before.query_label || wanted.n != before.n) wanted.query_id.clear();
  if (wanted.query != before.query || wanted.query_label != before.query_label || wanted.query_id != before.query_id) {
    wanted.query_at.clear();
  }
  const bool other_query = wanted.query != before.query || wanted.query_label != before.query_label ||
                           wanted.query_id != before.query_id || wanted.query_at != before.query_at;
  if ((other_space || other_query || wanted.n != before.n || wanted.limit != before.limit ||
       wanted.collection != before.collection || wanted.ids != before.ids) &&
      wanted.expect == before.expect) {
    wanted.expect.clear();
  }
  if ((other_space || other_query || wanted.n != before.n || wanted.graph != before.graph) &&
      wanted.insert == before.insert)
    wanted.insert.clear();
  if (other_space && wanted.filter == before.filter && wanted.allow == before.allow) wanted.filter = wanted.allow = "";
  if (wanted.n != before.n && std::atoll(wanted.start.c_str()) >= wanted.n) wanted.start = Settings{}.start;
  if (wanted.manifold_d == before.manifold_d) wanted.manifold_d = std::min(wanted.manifold_d, wanted.d);

  // The threshold is set by whichever of the two was touched last.
  if (wanted.M != before.M && wanted.M > 0) wanted.degree = 0;
  if (wanted.degree != before.degree && wanted.degree > 0) wanted.M = 0;

  if (wanted.reduce != Reduce::none && wanted.reduce_dim == before.reduce_dim &&
      (wanted.generated() || shown_dim > 0)) {
    const int dim = wanted.generated() ? wanted.d + 1 : static_cast<int>(shown_dim);
    wanted.reduce_dim = std::min(wanted.reduce_dim, dim);
  }
  return wanted;
}

}  // namespace

void Request::apply(const Settings& settings, std::string_view gesture) {
  Setup wanted{adjusted(settings, setup_.settings, shown_dim_), setup_.pinned};
  if (wanted == setup_) return;
  remember(gesture);
  arrival_.refit = arrival_.refit || settings.d != setup_.settings.d || settings.data != setup_.settings.data;
  ask_for(std::move(wanted), arrival_);
}

void Request::set(std::string_view name, std::string_view text, std::string_view gesture) {
  Settings changed = setup_.settings;
  try {
    setting_named(name).parse(changed, text);
  } catch (const InputError& error) {
    events_.tell({Notice::Kind::error, error.what()});
    return events_.announce(change::setup);
  }
  apply(changed, gesture);
}

void Request::show(const Scene& scene, bool play, Arrival arrival) {
  Setup wanted = scene.setup;
  if (shown_dim_ > 0) {
    remember();
    wanted.settings.threads = setup_.settings.threads;
    wanted.settings.cache_mb = setup_.settings.cache_mb;
    wanted.settings.disk_cache_mb = setup_.settings.disk_cache_mb;
  }
  arrival.scene = scene;
  arrival.play = play;
  ask_for(std::move(wanted), std::move(arrival));
}

void Request::show_query(std::size_t position, const std::string& expected) {
  Setup wanted = setup_;
  wanted.settings.query = static_cast<std::int64_t>(position);
  wanted.settings.query_at = wanted.settings.query_label = wanted.settings.query_id = "";
  wanted.settings.expect = expected;
  wanted.settings.insert.clear();
  if (wanted != setup_) remember();
  ask_for(std::move(wanted), {.scene = arrival_.scene, .play = true, .refit = true, .done = arrival_.done});
}

void Request::pin() {
  if (setup_.pinned.size() + 1 >= ShownSearches::most_panes) {
    return events_.tell(
        {Notice::Kind::information, fmt::format("A comparison holds up to {} searches.", ShownSearches::most_panes)});
  }
  remember();
  setup_.pinned.push_back(setup_.settings);
  ask_for(setup_, arrival_);
}

void Request::unpin_all() {
  if (setup_.pinned.empty()) return;
  remember();
  ask_for({setup_.settings}, arrival_);
}

void Request::remember(std::string_view gesture) {
  future_.clear();
  if (gesture.empty() || gesture != gesture_) past_.push_back(setup_);
  if (past_.size() > 500) past_.pop_front();
  gesture_ = gesture;
}

void Request::travel(std::deque<Setup>& from, std::deque<Setup>& to) {
  if (from.empty()) return;
  gesture_.clear();
  to.push_back(setup_);
  Setup next = std::move(from.back());
  from.pop_back();
  ask_for(std::move(next), {});
}

void Request::ask_for(Setup setup, Arrival arrival) {
  const Events::Batch batch(events_);
  setup_ = std::move(setup);
  arrival_ = std::move(arrival);
  asked_();
  if (events_.notice().kind != Notice::Kind::warning && !events_.notice().text.empty()) events_.tell({});
  events_.announce(change::setup);
}

Settings Request::in_force() const {
  Settings shown = settings();
  if (shown.index.empty() || shown.index != resolved_.index) return shown;
  for (const Setting& setting : setting_table()) {
    if (setting.from_index && !setting.asked(shown)) setting.copy(resolved_, shown);
  }
  return shown;
}

Arrival Request::fulfil(const Engine& engine) {
  shown_dim_ = engine.points->dim();
  resolved_ = engine.settings;
  return std::exchange(arrival_, {});
}

void Request::fall_back_to(const Setup& shown) {
  arrival_ = {};
  if (shown_dim_ == 0) return;
  if (!past_.empty() && past_.back() == shown) {
    past_.pop_back();
    gesture_.clear();
  }
  setup_ = shown;
  events_.announce(change::setup);
}

}  // namespace nearwalk
