#include "app/experiments/study.h"

#include <algorithm>
#include <filesystem>

#include "core/engine/options.h"
#include "core/geometry/threshold.h"
#include "core/io/file_kind.h"
#include "core/io/sealed_file.h"
#include "core/runtime/atomic_file.h"
#include "core/runtime/job.h"
#include "core/settings/setting.h"
#include "core/space/generate.h"
#include "render/chart/csv.h"

namespace nearwalk {
namespace {

/// FNV-1a over the columns, and each part's labels and the settings that differ from the defaults, so that a setting
/// added in a later release changes nothing. A file counts by its contents: machines may keep it in different places.
/// The first release's defaults for faiss were --faiss-version 1.7.3 and --beam 1. Today's are spelt out, so that rows
/// of the two are never mixed; `as_first_release` gives the digest under which it ran what these flags now ask for.
std::string digest_of(const Study& study, const Job& job, bool as_first_release = false) {
  std::uint64_t hash = 0xcbf29ce484222325;
  const auto add = [&](const std::string& text) {
    for (const char character : text) hash = (hash ^ static_cast<unsigned char>(character)) * 0x100000001b3;
  };
  std::map<std::string, std::string> checksums;
  const auto contents = [&](const std::string& path) {
    std::error_code unreadable;
    if (!checksums.contains(path)) {
      checksums[path] = std::filesystem::is_regular_file(path, unreadable) ? file_checksum(path, job) : path;
    }
    return checksums[path];
  };

  add(csv_row(study.columns));
  const Settings defaults;
  for (const StudyPart& part : study.parts) {
    add(csv_row(part.labels));
    const bool faiss = is_faiss_index(part.settings.index);
    if (faiss && part.settings.faiss_version == FaissVersion::automatic) add("faiss-version=later;");
    if (faiss && !setting_named("beam").asked(part.settings)) add("beam=stored;");
    for (const Setting& setting : setting_table()) {
      if (as_first_release && setting.name == "faiss-version" && setting.text(part.settings) == "1.7.3") continue;
      if (setting.stage >= Stage::one_query || !setting.in_effect(part.settings)) continue;
      // The first edition was once the default.
      if (setting.name == "method-edition" ? part.settings.edition == Edition::first
                                           : setting.value(part.settings) == setting.value(defaults))
        continue;
      // A learned map is written by the run itself.
      const bool input = setting.field.kind == SettingKind::file && setting.stage != Stage::reduction;
      const std::string text = setting.text(part.settings);
      add(fmt::format("{}={};", setting.name, input ? contents(text) : text));
    }
  }
  return fmt::format("{:012x}", hash >> 16);
}

void require_workable(const Study& study) {
  std::set<std::string> checked;
  for (const StudyPart& part : study.parts) {
    const Settings& settings = part.settings;
    if (!settings.generated()) continue;
    if (!checked.insert(stage_key(settings, {Stage::points, Stage::queries, Stage::graph})).second) continue;
    require_room_for_points(sphere_options(settings));
    require_room_for_queries(settings.query_count, settings.d + 1);
    if (settings.graph == GraphKind::threshold) {
      [[maybe_unused]] const Threshold defined =
          threshold_of(paper_parameters(settings).threshold, settings.n, settings.d);
    } else if (settings.graph != GraphKind::knn || settings.approximate) {
      const auto n = static_cast<double>(settings.n);
      const double ends = std::min<double>(n, settings.graph == GraphKind::hnsw ? 2 * settings.hnsw_m : settings.k);
      require_memory(4 * n * (ends + settings.d + 2), fmt::format("A graph of {} edges a node at --n {}", ends, n));
    }
  }
}

/// Parts on the same points come together, with the greatest k first, since its lists serve every smaller one.
void order_to_share_work(const Study& study, std::vector<std::size_t>& parts) {
  std::map<std::string, std::size_t> first_seen;
  const auto rank = [&](const std::string& key) { return first_seen.emplace(key, first_seen.size()).first->second; };
  std::map<std::size_t, std::tuple<std::size_t, int, std::size_t, std::size_t>> places;
  for (const std::size_t part : parts) {
    const Settings& settings = study.parts[part - 1].settings;
    const std::string site = stage_key(settings, {Stage::points, Stage::reduction});
    places[part] = {rank(site), -settings.k, rank(site + stage_key(settings, {Stage::graph})), part};
  }
  std::ranges::sort(parts, {}, [&](std::size_t part) { return places[part]; });
}

/// The rows that are finished, and the file that keeps them.
class Journal {
 public:
  Journal(const Study& study, const StudyOutput& output, Stamp stamp, const Job& job)
      : columns_(joined(study.columns, Stamp::columns())), path_(output.path), stamp_(std::move(stamp)) {
    rewritable_ = !path_.empty() && !is_stream(path_);
    if (!rewritable_) return;
    std::error_code no_file;
    if (!output.restart && std::filesystem::file_size(path_, no_file) > 0 && !no_file) resume(study, job);
    save();
  }

  [[nodiscard]] const Cells& columns() const { return columns_; }
  [[nodiscard]] bool has(std::size_t part) const { return parts_.contains(part); }
  [[nodiscard]] const std::vector<Cells>& rows_of(std::size_t part) const { return parts_.at(part); }

  void add(std::size_t part, const Cells& labels, const std::vector<Cells>& rows) {
    stamp_.part = part;
    for (const Cells& row : rows) parts_[part].push_back(joined(joined(labels, row), stamp_.cells()));
    // Thousands of tiny parts would otherwise spend their time in rewriting the file.
    if (rewritable_ && (parts_.size() < 200 || since_saved_.seconds() > 0.2)) save();
  }

  void save() {
    if (!path_.empty()) write_atomically(path_, table().csv());
    since_saved_ = {};
  }

  [[nodiscard]] Table table() const {
    Table table{columns_, {}};
    for (const auto& [part, rows] : parts_) table.rows.insert(table.rows.end(), rows.begin(), rows.end());
    return table;
  }

 private:
  void resume(const Study& study, const Job& job) {
    constexpr std::string_view remedy = "Write to another place, or replace it with --restart.";
    Table stored;
    try {
      stored = read_results(path_);
    } catch (const InputError& error) {
      throw InputError("{} {}", error.what(), remedy);
    }
    for (Cells& row : stored.rows) {
      const Stamp stamp = stamp_of(row, path_);
      if (stamp.digest != stamp_.digest && parts_.empty()) stamp_.digest = digest_of(study, job, true);
      if (!stamp.same_run(stamp_) || stamp.shard != stamp_.shard || stored.columns != columns_) {
        throw InputError("{} holds the results of other settings, data or shards. {}", path_, remedy);
      }
      parts_[stamp.part].push_back(std::move(row));
    }
  }

  Cells columns_;
  std::string path_;
  bool rewritable_ = false;  ///< A stream is written once, at the end.
  Stamp stamp_;
  std::map<std::size_t, std::vector<Cells>> parts_;
  Stopwatch since_saved_;
};

/// The study as the first release ran it, if the file holds rows that were measured so.
std::optional<Study> as_begun_in_first_edition(const Study& study, const StudyOutput& output, const Job& job) {
  const auto uses_second = [](const StudyPart& part) {
    return (part.settings.edition == Edition::second && setting_named("method-edition").in_effect(part.settings)) ||
           part.settings.quick_links;
  };
  std::error_code no_file;
  if (output.restart || std::ranges::none_of(study.parts, uses_second) ||
      !std::filesystem::is_regular_file(output.path, no_file))
    return std::nullopt;
  Study first = study;
  for (StudyPart& part : first.parts) {
    part.settings.edition = Edition::first;
    part.settings.quick_links = false;
  }
  try {
    const Table stored = read_results(output.path);
    if (stored.rows.empty()) return std::nullopt;
    const std::string digest = stamp_of(stored.rows.front(), output.path).digest;
    if (digest != digest_of(study, job) && digest == digest_of(first, job)) return first;
  } catch (const InputError&) {
    return std::nullopt;  // The journal says what is wrong with it.
  }
  return std::nullopt;
}

/// A job whose progress is that of one of several parts.
Job job_for_part(const Job& job, const Study& study, std::size_t done, std::size_t count, int threads) {
  Job part = job;
  if (threads > 0) part.threads = threads;
  if (!job.listener) return part;
  part.listener = [&job, &study, done, count](std::string_view activity, double share) {
    job.listener(fmt::format("{} {}/{}: {}", study.name, done + 1, count, activity),
                 (static_cast<double>(done) + share) / static_cast<double>(count));
  };
  return part;
}

}  // namespace

Cells joined(Cells first, const Cells& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Table run_study(const Study& asked, const StudyOutput& output, Evaluator& evaluator, const Job& job) {
  const std::optional<Study> begun = as_begun_in_first_edition(asked, output, job);
  if (begun)
    evaluator.warn(fmt::format(
        "{} was begun with --method-edition 1 and without --quick-links, and goes on so; --restart measures anew.",
        output.path));
  const Study& study = begun ? *begun : asked;
  require_workable(study);
  Journal journal(study, output, {1, study.parts.size(), output.shard, study.name, digest_of(study, job)}, job);
  std::vector<std::size_t> parts;
  for (std::size_t part = output.shard.index; part <= study.parts.size(); part += output.shard.count)
    parts.push_back(part);
  if (output.listener) {
    output.listener(journal.columns());
  } else {
    order_to_share_work(study, parts);
  }

  try {
    for (std::size_t done = 0; done < parts.size(); ++done) {
      const auto& [settings, labels, run] = study.parts[parts[done] - 1];
      if (!journal.has(parts[done])) {
        const Job part_job = job_for_part(job, study, done, parts.size(), settings.threads);
        journal.add(
            parts[done], labels,
            run ? run(settings, evaluator, part_job) : std::vector<Cells>{evaluator.measure(settings, part_job)});
      }
      if (output.listener) std::ranges::for_each(journal.rows_of(parts[done]), output.listener);
    }
  } catch (...) {
    journal.save();
    throw;
  }
  journal.save();
  return journal.table();
}

}  // namespace nearwalk
