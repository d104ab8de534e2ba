#include "core/engine/source.h"

#if !__has_include("core/engine/held_out_rows.h")
namespace nearwalk {

Source read_source(const Settings&, const Job&) { throw InputError("This build cannot read files."); }
Dataset read_queries(const Settings&, const Dataset&, std::vector<std::string>&, const Job&) {
  throw InputError("This build cannot read files.");
}
std::vector<std::vector<std::int64_t>> read_truth(const Settings&, const Job&) {
  throw InputError("This build cannot read files.");
}

}  // namespace nearwalk
#endif
