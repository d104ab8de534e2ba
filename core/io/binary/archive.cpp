// npz, and the zip and tar files that data sets are distributed in.

#include <algorithm>
#include <map>

#include "core/io/binary/archive_members.h"
#include "core/io/binary/npy.h"
#include "core/io/format.h"
#include "core/io/labels.h"
#include "core/io/parts.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// Not what archivers and authors put beside the data.
bool could_be_data(const std::string& name) {
  const std::string file = lower_case(name.substr(name.rfind('/') + 1));
  return !file.starts_with('.') && !file.starts_with("readme") && !file.starts_with("licen") &&
         !is_one_of(extension_of(file), {"md", "pdf", "html", "xml", "py", "m", "md5", "png", "jpg"});
}

/// Reading a packed tar file is slow, so members whose names tell what they are are read as they go by.
class ArchiveReader {
 public:
  ArchiveReader(ByteInput& input, const ReadOptions& options) : input_(input), options_(options), inner_(options) {
    inner_.format.clear();
    inner_.field.clear();
    inner_.in_archive = true;
  }

  VectorFile read() {
    const bool zip = input_.peek(2) == "PK";
    first_pass();
    if (std::ranges::count(names_, "xl/workbook.xml") > 0) input_.fail("this is an Excel workbook. Save it as CSV.");
    if (std::ranges::any_of(names_, [](const std::string& name) { return name.ends_with("/constants.pkl"); })) {
      input_.fail("this is a TorchScript program, which is never run. Save the tensor of vectors with torch.save.");
    }
    const std::string chosen =
        choose_part(input_, tables_.empty() || !options_.field.empty() ? names_ : tables_, options_);
    if (!main_ || main_->field != chosen) second_pass(chosen);
    if (!main_) input_.fail("{} is no longer in it. Did the file change?", excerpt(chosen));
    VectorFile file = std::move(*main_);
    if (zip && extension_of(chosen) == "npy") file.format = "npz";
    add_companions(file);
    return file;
  }

 private:
  void first_pass() {
    ArchiveMembers members(input_);
    while (const auto name = members.next()) {
      names_.push_back(*name);
      if (!could_be_data(*name)) continue;
      ByteInput member = members.open();
      const bool npy = extension_of(*name) == "npy";
      const Part part = part_named(*name);
      const bool wanted = options_.field.empty() ? part == part_for(options_.role) : field_names(options_.field, *name);
      const bool table = !npy || options_.role == FileRole::labels || npy_holds_table(member);
      if (table) tables_.push_back(*name);
      if (wanted && !main_ && (table || !options_.field.empty())) {
        read_main(member, *name);
      } else if (options_.role == FileRole::points) {
        read_companion(member, part, npy, table);
      }
    }
    // Only at its end does gzip say whether what it gave was right.
    while (!input_.seek(input_.position()) && !input_.at_end()) input_.consume(input_.buffered().size());
  }

  void second_pass(const std::string& chosen) {
    if (!input_.seek(0)) input_.fail("it cannot be read twice. Give --field {}.", excerpt(chosen));
    main_.reset();
    ArchiveMembers members(input_);
    for (auto name = members.next(); name; name = members.next()) {
      if (*name != chosen) continue;
      ByteInput member = members.open();
      return read_main(member, chosen);
    }
  }

  void read_main(ByteInput& member, const std::string& name) {
    main_ = read_vector_file(member, inner_);
    main_->field = name;
  }

  void read_companion(ByteInput& member, Part part, bool npy, bool table) {
    const bool is_labels = part == Part::labels || part == Part::query_labels;
    const bool is_test_set = (part == Part::queries || part == Part::truth) && options_.with_test_set && table;
    if (!(is_labels && npy) && !is_test_set) return;
    if (++seen_[part] > 1) {
      companions_.erase(part);
      return;
    }
    const FileRole role = is_labels ? FileRole::labels : part == Part::truth ? FileRole::truth : FileRole::queries;
    try {
      companions_[part] = std::make_unique<VectorFile>(read_vector_file(member, inner_.for_part(role)));
    } catch (const InputError& error) {
      if (!is_labels) throw;
      warnings_.push_back(fmt::format("{} These labels are not used.", error.what()));
    }
  }

  void label_from(Part part, VectorFile& file) {
    const std::unique_ptr<VectorFile>& labels = companions_[part];
    if (!labels) return;
    const bool a_list = labels->dim == 1 || !labels->data.labels.empty();
    if (a_list && (labels->rows == file.rows || (file.limited && labels->rows > file.rows))) {
      attach_labels(file, labels_of_array(std::move(*labels)));
    } else {
      warnings_.push_back(
          fmt::format("{}: {} is not one label a row, and is not used.", input_.name(), labels->data.name));
    }
  }

  void add_companions(VectorFile& file) {
    const Part part = part_named(file.field);
    if (part == Part::points || tables_.size() == 1) label_from(Part::labels, file);
    if (part == Part::points && companions_[Part::queries]) {
      file.queries = std::move(companions_[Part::queries]);
      file.truth = std::move(companions_[Part::truth]);
      label_from(Part::query_labels, *file.queries);
    }
    file.warnings.insert(file.warnings.end(), warnings_.begin(), warnings_.end());
  }

  ByteInput& input_;
  const ReadOptions& options_;
  ReadOptions inner_;
  std::vector<std::string> names_;
  std::vector<std::string> tables_;  ///< Those of the names that may hold rows.
  std::optional<VectorFile> main_;
  std::map<Part, std::unique_ptr<VectorFile>> companions_;
  std::map<Part, int> seen_;
  std::vector<std::string> warnings_;
};

Fit fit_zip(const FileHead& head) {
  return head.bytes.starts_with("PK\3\4") || head.bytes.starts_with("PK\5\6") ? Fit::marked : Fit::no;
}

Fit fit_tar(const FileHead& head) {
  const bool marked = head.bytes.size() >= 512 && head.bytes.substr(257).starts_with("ustar") && head.bytes[499] == 0;
  return marked ? Fit::marked : Fit::no;
}

VectorFile read_archive(ByteInput& input, const ReadOptions& options) {
  if (options.in_archive) input.fail("this is an archive inside an archive. Unpack the outer one.");
  return ArchiveReader(input, options).read();
}

}  // namespace

std::vector<Format> archive_formats() {
  return {{"npz", {"npz"}, fit_zip, read_archive},
          {"zip", {"zip"}, fit_zip, read_archive},
          {"tar", {"tar", "tgz"}, fit_tar, read_archive}};
}

}  // namespace nearwalk
